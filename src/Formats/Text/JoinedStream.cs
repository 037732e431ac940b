namespace MucWcsp.Text;

/// <summary>
/// Reads streams end to end. Each is asked for only when the one before has ended, and none is closed. With
/// <paramref name="fills"/>, a read is short only at the very end, as some decompressors assume.
/// </summary>
internal sealed class JoinedStream(IEnumerable<Stream> parts, bool fills = true) : Stream
{
    private readonly IEnumerator<Stream> _parts = parts.GetEnumerator();
    private Stream _current = Null;
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var total = 0;
        while (total < buffer.Length && (fills || total == 0))
        {
            var count = _current.Read(buffer[total..]);
            total += count;
            if (count == 0 && (_current = _parts.MoveNext() ? _parts.Current : Null) == Null)
                break;
        }

        _position += total;
        return total;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _parts.Dispose();
        base.Dispose(disposing);
    }
}
