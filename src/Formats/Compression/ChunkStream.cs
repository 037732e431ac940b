namespace MucWcsp.Compression;

/// <summary>Chunks of bytes as a stream. A chunk is asked for only when the one before is used up, so they may share a buffer.</summary>
internal sealed class ChunkStream(IEnumerable<Memory<byte>> chunks) : ForwardStream
{
    private readonly IEnumerator<Memory<byte>> _chunks = chunks.GetEnumerator();
    private Memory<byte> _rest;

    /// <summary>A stream in chunks that fill the buffer, but for the last. The stream is closed at the end.</summary>
    public static IEnumerable<Memory<byte>> Split(Stream stream)
    {
        using var owned = stream;
        var buffer = new byte[1 << 14];
        for (var count = buffer.Length; count == buffer.Length;)
        {
            count = 0;
            for (int read; count < buffer.Length && (read = stream.Read(buffer, count, buffer.Length - count)) > 0;)
                count += read;
            yield return buffer.AsMemory(0, count);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        var total = 0;
        while (total < buffer.Length)
        {
            if (_rest.IsEmpty)
            {
                if (!_chunks.MoveNext())
                    break;
                _rest = _chunks.Current;
            }

            var count = Math.Min(_rest.Length, buffer.Length - total);
            _rest.Span[..count].CopyTo(buffer[total..]);
            _rest = _rest[count..];
            total += count;
        }

        Consumed += total;
        return total;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _chunks.Dispose();
        base.Dispose(disposing);
    }
}
