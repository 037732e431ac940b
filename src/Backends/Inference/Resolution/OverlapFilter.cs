using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Rules out most pairs of clauses in a few instructions. A clause's box holds, for as many of its other variables as
/// fit one word, the values that falsify it. Two clauses can only resolve if their boxes meet in every field.
/// </summary>
internal sealed class OverlapFilter
{
    private readonly List<(int Word, int Shift)> _fields = [];
    private readonly ulong _values;

    // A spare bit above each field catches the carry that shows the field is not empty.
    private readonly ulong _carries;

    public OverlapFilter(SignLayout layout, int resolved)
    {
        for (int i = 0, shift = 0; i < layout.Variables.Length; i++)
        {
            var full = layout.Full[layout.Starts[i]];
            var width = BitOperations.PopCount(full);
            if (i == resolved || shift + width >= 64)
                continue;
            _fields.Add((layout.Starts[i], shift));
            (_values, _carries, shift) = (_values | (full << shift), _carries | (1UL << (shift + width)), shift + width + 1);
        }
    }

    public ulong BoxOf(SignedClause clause)
    {
        var box = _values;
        foreach (var (word, shift) in _fields)
            box &= ~(clause.Signs[word] << shift);
        return box;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LastThatMayApply(ReadOnlySpan<ulong> boxes, ulong box)
    {
        var (i, values, carries) = (boxes.Length - 1, _values, _carries);
        while (i >= 0 && (((boxes[i] & box) + values) & carries) != carries)
            i--;
        return i;
    }
}
