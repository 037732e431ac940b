using System.Security.Cryptography;
using MucWcsp.Backends;

namespace MucWcsp.Checkpoints;

/// <summary>A line with the format's name and version, the content, and the SHA-256 of both.</summary>
internal static class SealedFile
{
    private const string Format = "mucwcsp-checkpoint ";

    private static ReadOnlySpan<byte> Header => "mucwcsp-checkpoint 1\n"u8;

    public static void Write(Stream stream, Action<BinaryWriter> write)
    {
        var bytes = Binary.Bytes(writer =>
        {
            writer.Write(Header);
            write(writer);
        });
        stream.Write(bytes);
        stream.Write(SHA256.HashData(bytes));
    }

    /// <summary>Null if the file is missing or damaged.</summary>
    /// <exception cref="InputException">The file is whole, and of another version.</exception>
    public static T? Read<T>(string path, Func<BinaryReader, T> read)
        where T : class
    {
        byte[] bytes;
        try
        {
            bytes = File.ReadAllBytes(path);
        }
        catch (FileNotFoundException)
        {
            return null;
        }

        var length = bytes.Length - SHA256.HashSizeInBytes;
        if (length < Format.Length || !SHA256.HashData(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length)))
            return null;
        if (!bytes.AsSpan().StartsWith(Header))
            throw new InputException(path, 0, "its format version needs a newer release");
        using var reader = new BinaryReader(new MemoryStream(bytes, Header.Length, length - Header.Length));
        return read(reader);
    }
}
