using System.IO.Compression;
using System.Text;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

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
    public static Stream AsText(Stream raw) => new JoinedStream(Open(raw));

    private static IEnumerable<Stream> Open(Stream raw)
    {
        using var unpacked = Unpack(raw);
        using var decoded = Decode(unpacked);
        yield return decoded;
    }

    /// <summary>The first bytes of a stream that may not seek, such as standard input, and the stream as it was before.</summary>
    private static (byte[] Head, Stream Whole) Peek(Stream stream)
    {
        var head = new byte[8];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        return (head, new JoinedStream([new MemoryStream(head), stream]));
    }

    private static Stream Unpack(Stream raw) =>
        Peek(raw) switch
        {
            ([0x1F, 0x8B, ..], var whole) => Gzip(whole),
            ([0xFD, 0x37, 0x7A, 0x58, 0x5A, 0x00, ..], var whole) => new JoinedStream(XzStreams(whole)),
            ([0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, 0x26], var whole) => Bzip2(whole),
            ([0x50, 0x4B, 0x03, 0x04, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..], _) => throw new InvalidDataException(
                "zip and zstd archives are not read; unpack it, or use xz, gzip or bzip2"
            ),
            (_, var whole) => whole,
        };

    /// <summary>
    /// GZipStream takes a cut-off archive for a whole one. After a whole one it stops at a stray byte, so reading past that shows
    /// the cut.
    /// </summary>
    private static GZipStream Gzip(Stream stream)
    {
        IEnumerable<Stream> Input()
        {
            yield return stream;
            yield return new MemoryStream([0xFF]);
            throw new EndOfStreamException("the archive ends early");
        }

        return new GZipStream(new JoinedStream(Input(), fills: false), CompressionMode.Decompress);
    }

    /// <summary>An .xz file can hold several streams, with zeros between them, and the decoder stops after one.</summary>
    private static IEnumerable<Stream> XzStreams(Stream stream)
    {
        for (int next; (next = stream.ReadByte()) >= 0;)
        {
            if (next == 0)
                continue;
            using var one = new XZStream(new JoinedStream([new MemoryStream([(byte)next]), stream]));
            yield return one;
        }
    }

    private static BZip2Stream Bzip2(Stream stream) =>
        BZip2Stream.Create(stream, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true);

    private static Stream Decode(Stream bytes)
    {
        var (head, stream) = Peek(bytes);
        var (encoding, mark) = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        stream.ReadExactly(stackalloc byte[mark]);
        return encoding is null ? stream : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8);
    }
}
