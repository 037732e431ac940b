using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Proving;

/// <summary>Encodes steps into a buffer.</summary>
internal class StepWriter
{
    private const int LongestNumber = 19;

    private byte[] _buffer = new byte[64];

    public int Length { get; private set; }

    public void Clear() => Length = 0;

    public ReadOnlySpan<byte> First(int count) => _buffer.AsSpan(0, count);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        Reserve(bytes.Length);
        bytes.CopyTo(_buffer.AsSpan(Length));
        Length += bytes.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Word(ulong number)
    {
        Reserve(LongestNumber);
        var (buffer, length) = (_buffer, Length);
        for (; number >= 128; number >>= 7)
            buffer[length++] = (byte)(number | 128);
        buffer[length] = (byte)number;
        Length = length + 1;
    }

    public void Signed(Int128 amount)
    {
        var number = (UInt128)((amount << 1) ^ (amount >> 127));
        for (Reserve(LongestNumber); number > ulong.MaxValue; number >>= 7)
            _buffer[Length++] = (byte)((byte)number | 128);
        Word((ulong)number);
    }

    public void Numbers(params ReadOnlySpan<long> numbers)
    {
        foreach (var number in numbers)
            Word((ulong)number);
    }

    public void List(IReadOnlyCollection<int> numbers)
    {
        Word((ulong)numbers.Count);
        foreach (var number in numbers)
            Word((ulong)number);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(Step step, long number)
    {
        Word((ulong)step);
        Word((ulong)number);
    }

    public void Write(Step step, params ReadOnlySpan<long> numbers)
    {
        Word((ulong)step);
        Numbers(numbers);
    }

    /// <summary>Opens a block, which <see cref="Derivation.Block"/> ends.</summary>
    public void Part(long scale, long top, long constant, IReadOnlyCollection<int> variables, IReadOnlyCollection<int> functions)
    {
        Write(Step.Part, scale, top, Math.Min(constant, top));
        List(variables);
        List(functions);
    }

    /// <summary>Opens a block for all of a network under another top.</summary>
    public void Whole(TableNetwork network, long top, long scale = 1) =>
        Part(scale, top, network.Constant, Numbering.UpTo(network.Sizes.Length), Numbering.UpTo(Numbering.Count(network)));

    /// <summary>The amounts of some positions follow, and then <see cref="EndMove"/>. A linear constraint needs a price.</summary>
    public void Move(int function, Int128 paid = default, long price = 0, long units = 1)
    {
        Write(Step.Move, function);
        Signed(paid);
        Numbers(price, units);
    }

    /// <summary>A whole move on a table, with the amounts of every position.</summary>
    public void Move(int function, long paid, long[][] amounts)
    {
        Move(function, paid);
        for (var position = 0; position < amounts.Length; position++)
            Amounts(position, amounts[position]);
        EndMove();
    }

    /// <summary>Gives each value at a position a multiple of its amount.</summary>
    public void Amounts(int position, ReadOnlySpan<long> amounts, long times = 1)
    {
        Numbers(position + 1);
        foreach (var amount in amounts)
            Signed(Math.BigMul(amount, times));
    }

    public void EndMove() => Word(0);

    public void Terms(IReadOnlyList<(int Variable, long[] Weights)> terms)
    {
        List([.. terms.Select(term => term.Variable)]);
        foreach (var (_, weights) in terms)
            foreach (var weight in weights)
                Signed(weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (_buffer.Length - Length < count)
            Array.Resize(ref _buffer, checked(Length + Math.Max(Length, count)));
    }
}
