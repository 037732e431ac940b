namespace MucWcsp.Text;

/// <summary>Shows the first bytes of a stream that cannot seek, such as standard input, without consuming them.</summary>
internal sealed class PeekStream : Stream
{
    private readonly Stream _inner;
    private readonly bool _leaveOpen;
    private ReadOnlyMemory<byte> _head;
    private long _position;

    public PeekStream(Stream inner, bool leaveOpen)
    {
        var head = new byte[8];
        (_inner, _leaveOpen, _head) = (inner, leaveOpen, head.AsMemory(0, inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)));
    }

    public ReadOnlySpan<byte> Head => _head.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _head.Length);
        Head[..count].CopyTo(buffer);
        _head = _head[count..];

        // The decompressors take a short read for the end of the file.
        count += _inner.ReadAtLeast(buffer[count..], buffer.Length - count, throwOnEndOfStream: false);
        _position += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && !_leaveOpen) _inner.Dispose();
        base.Dispose(disposing);
    }
}
