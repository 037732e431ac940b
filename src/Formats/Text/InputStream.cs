using System.Text;
using MucWcsp.Compression;

namespace MucWcsp.Text;

/// <summary>Undoes compression and wide encodings, told from the first bytes, and gives 8-bit text.</summary>
internal static class InputStream
{
    public static Stream OpenFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                path,
                0,
                Directory.Exists(path) ? "is a folder, not a file"
                    : File.Exists(path) ? error.Message
                    : "no such file"
            );
        }
    }

    /// <summary>Closing the result leaves <paramref name="raw"/> open.</summary>
    public static Stream AsText(Stream raw, string name, Action<string> warn, CancellationToken stop) =>
        new ChunkStream(Chunks(raw, name, warn, stop));

    private static IEnumerable<Memory<byte>> Chunks(Stream raw, string name, Action<string> warn, CancellationToken stop)
    {
        using var unpacked = Archive.Unpack(new Lookahead(raw, stop), NetworkFile.IsArchive(name), warn);
        foreach (var chunk in ChunkStream.Split(Decode(unpacked as Lookahead ?? new Lookahead(unpacked, stop))))
            yield return chunk;
    }

    private static Stream Decode(Lookahead bytes)
    {
        var (encoding, mark) = bytes.Peek(4) switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, 0, 0, ..] => (Encoding.UTF32, 0),
            [0, 0, 0, > 0, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 0),
            [> 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        bytes.Skip(mark);
        return encoding is null ? bytes : Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8);
    }
}
