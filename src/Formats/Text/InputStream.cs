using System.Text;
using SharpCompress.Compressors;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Deflate;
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
            throw new InputException(path, 0, Directory.Exists(path) ? "is a folder, not a file" : File.Exists(path) ? error.Message : "no such file");
        }
    }

    public static Stream AsText(Stream raw) => Decode(new PeekStream(Unpack(new PeekStream(raw, leaveOpen: true)), leaveOpen: false));

    private static Stream Unpack(PeekStream stream) => stream.Head switch
    {
        [0x1F, 0x8B, ..] => Gzip(stream),
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0x00, ..] => Xz(stream),
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, 0x26] => Bzip2(stream),
        [0x50, 0x4B, 0x03, 0x04, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
            throw new InvalidDataException("zip and zstd archives are not read; unpack it, or use xz, gzip or bzip2"),
        _ => stream,
    };

    // Separate methods, so that a plain file does not load the decompressors.
    private static GZipStream Gzip(Stream stream) => new(stream, CompressionMode.Decompress);

    private static XZStream Xz(Stream stream) => new(stream);

    private static BZip2Stream Bzip2(Stream stream) => BZip2Stream.Create(stream, CompressionMode.Decompress, decompressConcatenated: true);

    private static Stream Decode(PeekStream stream)
    {
        var (encoding, mark) = stream.Head switch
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
