using System.Buffers.Binary;
using MucWcsp.Text;
using SharpCompress.Compressors.Filters;
using SharpCompress.Compressors.LZMA;

namespace MucWcsp.Compression;

/// <summary>The filters of an .xz block, by the numbers of its specification. SharpCompress offers all but delta and ARM64.</summary>
internal static class XzFilters
{
    private const long Delta = 0x03;
    private const long Lzma2 = 0x21;

    public static Stream Undo(long id, byte[] properties, Stream filtered, CancellationToken stop) =>
        (id, properties) switch
        {
            (Lzma2, [_]) => LzmaStream.Create(properties, filtered),
            (Delta, [var distance]) => new ChunkStream(AddDifferences(filtered, distance + 1)),
            _ => Branches(Converter(id), properties is [] ? 0 : BinaryPrimitives.ReadUInt32LittleEndian(properties), filtered, stop),
        };

    private static Action<byte[], uint> Converter(long id) =>
        id switch
        {
            0x04 => X86,
            0x05 => BranchExecFilter.PowerPCConverter,
            0x06 => BranchExecFilter.IA64Converter,
            0x07 => BranchExecFilter.ARMConverter,
            0x08 => BranchExecFilter.ARMTConverter,
            0x09 => BranchExecFilter.SPARCConverter,
            0x0A => Arm64,
            _ => throw new InvalidDataException($"the xz filter {id} is not read; unpack the file with xz"),
        };

    /// <summary>The converters miss an instruction that lies across two calls, so they get the whole block.</summary>
    private static MemoryStream Branches(Action<byte[], uint> convert, uint address, Stream filtered, CancellationToken stop)
    {
        using var block = new MemoryStream();
        foreach (var chunk in ChunkStream.Split(filtered))
        {
            stop.ThrowIfCancellationRequested();
            block.Write(chunk.Span);
        }

        return LongStep.Run(block.Length, () =>
            {
                var bytes = block.ToArray();
                convert(bytes, address);
                return new MemoryStream(bytes);
            }, stop);
    }

    private static void X86(byte[] bytes, uint address)
    {
        var state = 0u;
        BranchExecFilter.X86Converter(bytes, address, ref state);
    }

    private static IEnumerable<Memory<byte>> AddDifferences(Stream filtered, int distance)
    {
        var (last, lane) = (new byte[distance], 0);
        foreach (var chunk in ChunkStream.Split(filtered))
        {
            foreach (ref var value in chunk.Span)
            {
                value = last[lane] += value;
                lane = (lane + 1) % distance;
            }

            yield return chunk;
        }
    }

    /// <summary>The filter made absolute the target of whatever looked like a BL or a near ADRP instruction.</summary>
    private static void Arm64(byte[] bytes, uint address)
    {
        for (var rest = bytes.AsSpan(); rest.Length >= 4; rest = rest[4..], address += 4)
            BinaryPrimitives.WriteUInt32LittleEndian(rest, Relative(BinaryPrimitives.ReadUInt32LittleEndian(rest), address));
    }

    private static uint Relative(uint word, uint address)
    {
        if (word >> 26 == 0b100101)
            return (word & 0xFC000000) | ((word - (address >> 2)) & 0x03FFFFFF);
        var page = ((word >> 29) & 3) | ((word >> 3) & 0x1FFFFC);
        if ((word & 0x9F000000) != 0x90000000 || page >> 17 is not (0 or 0b1111))
            return word;

        // The page number has 18 bits that count, and its sign fills the other three.
        page = (uint)((int)((page - (address >> 12)) << 14) >> 14);
        return (word & 0x9000001F) | ((page & 3) << 29) | ((page & 0x1FFFFC) << 3);
    }
}
