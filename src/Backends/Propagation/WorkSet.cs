using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>A set of small numbers that waits to be worked off from either end.</summary>
internal unsafe struct WorkSet(Arena arena, int capacity)
{
    private readonly ulong* _words = arena.Allocate<ulong>((capacity / 64) + 1);
    private int _first = int.MaxValue;
    private int _last = -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int item)
    {
        _words[item >> 6] |= 1UL << item;
        (_first, _last) = (Math.Min(_first, item >> 6), Math.Max(_last, item >> 6));
    }

    /// <summary>Removes the highest item; −1 when the set is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLast()
    {
        while (_last >= _first && _words[_last] == 0)
            _last--;
        return _last < _first ? Empty() : Take(_last, BitOperations.Log2(_words[_last]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeFirst()
    {
        while (_first <= _last && _words[_first] == 0)
            _first++;
        return _last < _first ? Empty() : Take(_first, BitOperations.TrailingZeroCount(_words[_first]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        for (var word = _first; word <= _last; word++)
            _words[word] = 0;
        Empty();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Empty()
    {
        (_first, _last) = (int.MaxValue, -1);
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int Take(int word, int bit)
    {
        _words[word] ^= 1UL << bit;
        return (word << 6) + bit;
    }
}
