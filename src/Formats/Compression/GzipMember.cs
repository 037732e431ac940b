using System.Buffers.Binary;
using System.IO.Compression;
using SharpCompress.Compressors.Xz;

namespace MucWcsp.Compression;

/// <summary>One member of a gzip file (RFC 1952). GZipStream would not tell where it ends, nor whether it is whole.</summary>
internal static class GzipMember
{
    private const int HasHeaderCheck = 2;
    private const int HasExtra = 4;
    private const int HasName = 8;
    private const int HasComment = 16;

    public static IEnumerable<Memory<byte>> Unpack(Lookahead input)
    {
        SkipHeader(input);
        using var loan = new Loan(input);
        var (crc, size) = (uint.MaxValue, 0u);
        foreach (var chunk in ChunkStream.Split(new DeflateStream(loan, CompressionMode.Decompress, leaveOpen: true)))
        {
            (crc, size) = (Crc32.Update(crc, chunk.Span), size + (uint)chunk.Length);
            yield return chunk;
        }

        var trailer = new byte[8];
        BinaryPrimitives.WriteUInt64LittleEndian(trailer, ((ulong)size << 32) | ~crc);
        loan.SkipPast(trailer);
    }

    private static void SkipHeader(Lookahead input)
    {
        if (input.Take(10) is not [_, _, 8, < 32 and var flags, ..])
            throw new InvalidDataException("the gzip header is damaged");
        if ((flags & HasExtra) != 0)
            input.Take(BinaryPrimitives.ReadUInt16LittleEndian(input.Take(2)));
        foreach (var text in (ReadOnlySpan<int>)[HasName, HasComment])
            for (var more = (flags & text) != 0; more;)
                more = input.ReadByte() != 0;
        if ((flags & HasHeaderCheck) != 0)
            input.Take(2);
    }

    /// <summary>The inflater reads past the end of its data, so its last read is only lent, and searched for the trailer.</summary>
    private sealed class Loan(Lookahead input) : ForwardStream
    {
        private const int Largest = 8192;

        private int _lent;

        public override int Read(Span<byte> buffer)
        {
            input.Skip(_lent);
            var ahead = input.Peek(Largest);
            if (ahead.IsEmpty)
                throw Lookahead.CutOff();
            ahead = ahead[..Math.Min(ahead.Length, Math.Min(buffer.Length, Largest))];

            // Stopping at what may be the next member keeps that one's trailer out of the search.
            _lent = ahead[1..].IndexOf((ReadOnlySpan<byte>)[0x1F, 0x8B, 8]) is var next and >= 0 ? next + 1 : ahead.Length;
            ahead[.._lent].CopyTo(buffer);
            return _lent;
        }

        public void SkipPast(ReadOnlySpan<byte> trailer)
        {
            var ahead = input.Peek(_lent + trailer.Length);

            // The data's last byte comes first, and may be equal to the trailer's.
            var place = ahead[1..Math.Min(ahead.Length, _lent + trailer.Length)].IndexOf(trailer);
            input.Skip(place >= 0 ? 1 + place + trailer.Length : throw new InvalidDataException("the checksum is wrong or missing"));
        }
    }
}
