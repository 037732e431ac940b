using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>Reads the numbers of format 2, and counts the steps. <paramref name="read"/> gives zero bytes at the end.</summary>
internal sealed class StepReader(Func<byte[], int> read)
{
    private readonly byte[] _buffer = new byte[1 << 13];
    private int _next;
    private int _end;

    public long Steps { get; private set; }

    public Rule Rule { get; private set; }

    public bool AtEnd => _next == _end && !Refill();

    public Rule NextRule()
    {
        Steps++;
        return Rule = (Rule)Index(int.MaxValue);
    }

    public int Index(int count)
    {
        var number = Word();
        Require(number < (ulong)count, "a number is out of range");
        return (int)number;
    }

    public long Natural() => (long)Word();

    /// <summary>Seven bits a byte, the lowest first. The high bit says that more follow.</summary>
    public ulong Word()
    {
        ulong number = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Byte();
            Require(shift < 63 || next < 2, "a number is out of range");
            number |= (next & 127UL) << shift;
            if (next < 128)
                return number;
        }
    }

    /// <summary>The same in up to 18 bytes, where 0, 1, 2, 3, 4, … stand for 0, −1, 1, −2, 2, …</summary>
    public Int128 Signed()
    {
        Int128 number = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Byte();
            Require(shift < 126, "a number is out of range");
            number |= (Int128)(next & 127) << shift;
            if (next < 128)
                return Int128.IsEvenInteger(number) ? number >> 1 : ~(number >> 1);
        }
    }

    /// <summary>A count, and then so many items.</summary>
    public T[] List<T>(Func<T> item)
    {
        List<T> items = [];
        for (var count = Natural(); count > 0; count--)
            items.Add(item());
        return [.. items];
    }

    private byte Byte()
    {
        Require(!AtEnd, "the proof ends before its conclusion");
        return _buffer[_next++];
    }

    private bool Refill()
    {
        (_next, _end) = (0, read(_buffer));
        return _end > 0;
    }
}
