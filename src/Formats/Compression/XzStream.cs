using System.Buffers.Binary;
using SharpCompress.Compressors.Xz;

namespace MucWcsp.Compression;

/// <summary>
/// One stream of an .xz file: a header, blocks, their index and a footer. SharpCompress decodes the blocks, but its own reader of
/// this frame knows too few filters, and does not hold the blocks against the index.
/// </summary>
internal static class XzStream
{
    public static IEnumerable<Memory<byte>> Unpack(Lookahead input)
    {
        var kind = XZHeader.FromStream(input).BlockCheckType;
        List<(ulong Packed, ulong Unpacked)> blocks = [];
        while (input.Peek(1) is not [0, ..])
        {
            var (start, size) = (input.Position, 0UL);
            using var check = new XzCheck(kind);
            foreach (var chunk in ChunkStream.Split(OpenBlock(input)))
            {
                check.Add(chunk.Span);
                size += (ulong)chunk.Length;
                yield return chunk;
            }

            var (sum, packed) = (check.Finish(), input.Position - start);
            SkipPadding(input, start);
            Require(input.Take(sum.Length).AsSpan().SequenceEqual(sum), "a block's checksum is wrong");
            blocks.Add(((ulong)(packed + sum.Length), size));
        }

        ReadIndex(input, blocks);
        Require(input.Take(12) is [.., (byte)'Y', (byte)'Z'], "the footer is damaged");
    }

    private static Stream OpenBlock(Lookahead input)
    {
        var length = input.ReadByte();
        byte[] header = [(byte)length, .. input.Take((4 * length) - 1)];
        Require(Crc32.Compute(header) == BinaryPrimitives.ReadUInt32LittleEndian(input.Take(4)), "a block's header is damaged");
        using var fields = new BinaryReader(new MemoryStream(header[1..]));
        var flags = fields.ReadByte();

        // The two optional sizes are in the index too.
        for (var sizes = int.PopCount(flags & 0xC0); sizes > 0; sizes--)
            fields.Read7BitEncodedInt64();
        Stack<(long Id, byte[] Properties)> filters = [];
        while (filters.Count <= (flags & 3))
            filters.Push((fields.Read7BitEncodedInt64(), fields.ReadBytes(fields.ReadByte())));
        return filters.Aggregate((Stream)input, (stream, filter) => XzFilters.Undo(filter.Id, filter.Properties, stream, input.Stop));
    }

    private static void ReadIndex(Lookahead input, List<(ulong Packed, ulong Unpacked)> blocks)
    {
        var start = input.Position;
        using var fields = new BinaryReader(input);
        ulong Number() => (ulong)fields.Read7BitEncodedInt64();
        input.Skip(1);
        Require(
            Number() == (ulong)blocks.Count && blocks.TrueForAll(block => (Number(), Number()) == block),
            "the blocks are not those of the index"
        );
        SkipPadding(input, start);
        input.Take(4);
    }

    private static void SkipPadding(Lookahead input, long start) =>
        Require(!input.Take((int)((start - input.Position) & 3)).AsSpan().ContainsAnyExcept((byte)0), "the padding is damaged");

    private static void Require(bool holds, string fault)
    {
        if (!holds)
            throw new InvalidDataException(fault);
    }
}
