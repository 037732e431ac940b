using System.Buffers.Binary;
using System.Security.Cryptography;
using SharpCompress.Compressors.Xz;

namespace MucWcsp.Compression;

/// <summary>The checksum of an .xz block, of the kind that its stream names.</summary>
internal sealed class XzCheck(CheckType kind) : IDisposable
{
    private readonly IncrementalHash? _sha = kind == CheckType.SHA256 ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    private ulong _crc = ulong.MaxValue;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        if (kind == CheckType.CRC32)
            _crc = Crc32.Update((uint)_crc, bytes);
        else if (kind == CheckType.CRC64)
            _crc = Crc64.UpdateXz(_crc, bytes);
        else
            _sha?.AppendData(bytes);
    }

    public byte[] Finish()
    {
        var crc = new byte[8];
        BinaryPrimitives.WriteUInt64LittleEndian(crc, ~_crc);
        return kind switch
        {
            CheckType.NONE => [],
            CheckType.CRC32 => crc[..4],
            CheckType.CRC64 => crc,
            _ => _sha?.GetHashAndReset() ?? throw new InvalidDataException("the kind of checksum is unknown"),
        };
    }

    public void Dispose() => _sha?.Dispose();
}
