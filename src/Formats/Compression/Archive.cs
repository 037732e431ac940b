using SharpCompress.Compressors.BZip2;

namespace MucWcsp.Compression;

/// <summary>
/// Unpacks xz, gzip and bzip2, told from the first bytes. A file can hold several streams, and the libraries take a cut between two
/// of them for the end. So each is given one stream at a time, and what lies between is judged here.
/// </summary>
internal static class Archive
{
    private static readonly Kind[] Kinds =
    [
        new([0xFD, .. "7zXZ\0"u8], XzStream.Unpack),
        new([0x1F, 0x8B], GzipMember.Unpack),
        new([.. "BZh"u8], Bzip2),
    ];

    /// <summary>The content of an archive, or else the input as it is.</summary>
    public static Stream Unpack(Lookahead input, bool isNamedAsArchive, Action<string> warn)
    {
        var head = input.Peek(8);
        if (head is [0x50, 0x4B, 0x03, 0x04, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..])
            throw new InvalidDataException("zip and zstd archives are not read; unpack it, or use xz, gzip or bzip2");
        if (head.IsEmpty)
            return isNamedAsArchive ? throw Lookahead.CutOff() : input;

        // Text can start with BZh too, but not go on with the mark of a block or of a stream's end.
        var isText = head.StartsWith("BZh"u8) && head.Length >= 8 && head[4..6] is not ([0x31, 0x41] or [0x17, 0x72]);
        return isText || KindOf(head) is null ? input : new ChunkStream(Streams(input, warn));
    }

    private static Kind? KindOf(ReadOnlySpan<byte> head)
    {
        foreach (var kind in Kinds)
            if (!head.IsEmpty && (head.StartsWith(kind.Magic) || kind.Magic.AsSpan().StartsWith(head)))
                return kind;
        return null;
    }

    private static IEnumerable<Memory<byte>> Streams(Lookahead input, Action<string> warn)
    {
        while (KindOf(input.Peek(8)) is { } kind)
        {
            if (input.Peek(8).Length < 8)
                throw Lookahead.CutOff();
            foreach (var chunk in kind.Unpack(input))
                yield return chunk;
            SkipPadding(input);
        }

        if (!input.Peek(1).IsEmpty)
            SkipTrailingText(input, warn);
    }

    private static void SkipPadding(Lookahead input)
    {
        while (input.Peek(1) is [0, ..] ahead)
            input.Skip(ahead.IndexOfAnyExcept((byte)0) is var end and >= 0 ? end : ahead.Length);
    }

    /// <summary>gzip and bzip2 ignore whatever follows. Binary data may be a damaged stream, so only text is let pass.</summary>
    private static void SkipTrailingText(Lookahead input, Action<string> warn)
    {
        while (input.Peek(1) is { IsEmpty: false } ahead)
        {
            if (ahead.ContainsAnyExceptInRange((byte)'\t', (byte)'~') || ahead.ContainsAnyInRange((byte)14, (byte)31))
                throw new InvalidDataException("what follows a compressed stream is no compressed stream");
            input.Skip(ahead.Length);
        }

        warn("the text after the end of the compressed data is ignored");
    }

    private static IEnumerable<Memory<byte>> Bzip2(Lookahead input) =>
        ChunkStream.Split(BZip2Stream.Create(input, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: false));

    private sealed record Kind(byte[] Magic, Func<Lookahead, IEnumerable<Memory<byte>>> Unpack);
}
