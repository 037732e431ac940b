using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Removes a value when another is at least as good whatever the neighbours take (soft neighbourhood substitutability).</summary>
internal sealed partial class Simplifier
{
    private const int LargestComparedDomain = 256;

    private long _comparisonsLeft = 20_000_000;

    private void RemoveDominatedValues(int x)
    {
        if (_sizes[x] > LargestComparedDomain || _comparisonsLeft < 0 || !_functionsOn[x].All(f => f.Table.IsDense))
            return;
        _comparisonsLeft -= _functionsOn[x].Count;
        var functions = Array.ConvertAll([.. _functionsOn[x]], f => (f.Table.Costs, TableAlgebra.Stride(f, x)));
        var unary = _unary[x];
        var removed = false;
        for (var b = 0; b < unary.Length; b++)
        {
            for (var a = 0; a < unary.Length && unary[b] < _top; a++)
            {
                if (a == b || unary[a] > unary[b] || !Dominates(functions, unary.Length, a, b, unary[b] - unary[a]))
                    continue;
                (unary[b], removed) = (Cost.Forbidden, true);
            }
        }

        if (!removed)
            return;
        foreach (var function in _functionsOn[x])
            Array.ForEach(function.Variables, Touch);
    }

    /// <summary>Whether the most that a can lose against b, summed over the functions, is within its unary advantage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Dominates((long[] Costs, int Stride)[] functions, int size, int a, int b, long advantage)
    {
        foreach (var (costs, stride) in functions)
        {
            long loss = 0;
            for (var block = 0; block < costs.Length; block += size * stride)
            {
                for (var row = block; row < block + stride; row++, _comparisonsLeft--)
                {
                    var (withA, withB) = (costs[row + (a * stride)], costs[row + (b * stride)]);
                    if (withB >= _top)
                        continue;
                    loss = Math.Max(loss, withA - withB);
                    if (loss > advantage)
                        return false;
                }
            }

            advantage -= loss;
        }

        return true;
    }
}
