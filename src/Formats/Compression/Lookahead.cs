namespace MucWcsp.Compression;

/// <summary>
/// Shows the next bytes of a stream that may not seek, such as standard input. A read is short only at the very end, as some
/// decompressors assume. Closing it does nothing, so one decompressor after another can read from it.
/// </summary>
internal sealed class Lookahead(Stream source, CancellationToken stop) : ForwardStream
{
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;

    public CancellationToken Stop => stop;

    public static EndOfStreamException CutOff() => new("the archive ends early");

    /// <summary>At least <paramref name="count"/> bytes, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        stop.ThrowIfCancellationRequested();
        if (_end - _start < count)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
            _end += source.ReadAtLeast(_buffer.AsSpan(_end), count - _end, throwOnEndOfStream: false);
        }

        return _buffer.AsSpan(_start.._end);
    }

    public void Skip(int count) => (_start, Consumed) = (_start + count, Consumed + count);

    public byte[] Take(int count)
    {
        var bytes = new byte[count];
        return Read(bytes) == count ? bytes : throw CutOff();
    }

    /// <summary>Only decompressors read single bytes, and they take the usual −1 at the end for data.</summary>
    public override int ReadByte()
    {
        if (_start == _end && Peek(1).IsEmpty)
            throw CutOff();
        Consumed++;
        return _buffer[_start++];
    }

    public override int Read(Span<byte> buffer)
    {
        var total = 0;
        while (total < buffer.Length && Peek(1) is { IsEmpty: false } ahead)
        {
            var count = Math.Min(ahead.Length, buffer.Length - total);
            ahead[..count].CopyTo(buffer[total..]);
            Skip(count);
            total += count;
        }

        return total;
    }
}
