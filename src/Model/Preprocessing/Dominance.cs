using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Removes a value when another is at least as good whatever the neighbours take (soft neighbourhood substitutability).</summary>
internal sealed class Dominance(WorkingNetwork network)
{
    // All pairs of values are compared, so the domains and the total work are capped.
    private const int LargestComparedDomain = 256;
    private const long MostComparisons = 20_000_000;

    private long _comparisonsLeft = MostComparisons;

    public void RemoveValues(int x)
    {
        var (tables, unary) = (network.FunctionsOn[x], network.Unary[x]);
        if (tables.Count == 0 || unary.Length > LargestComparedDomain || _comparisonsLeft < 0 || !tables.All(f => f.Table.IsDense))
            return;
        _comparisonsLeft -= tables.Count;
        var functions = Array.ConvertAll([.. tables], f => (f.Table.Costs, TableAlgebra.Stride(f, x)));
        var removed = false;
        for (var b = 0; b < unary.Length; b++)
        {
            for (var a = 0; a < unary.Length && unary[b] < network.Top; a++)
            {
                if (a == b || unary[a] > unary[b] || !UsesNoMore(x, a, b) || !Dominates(functions, unary.Length, a, b, unary[b] - unary[a]))
                    continue;
                (unary[b], removed) = (Cost.Forbidden, true);
                network.Log?.Dominate(x, a, b);
            }
        }

        foreach (var function in removed ? tables : [])
            Array.ForEach(function.Variables, network.Touch);
    }

    private bool UsesNoMore(int x, int a, int b)
    {
        foreach (var (_, uses) in network.Resources[x])
            if (uses[a] > uses[b])
                return false;
        return true;
    }

    /// <summary>Whether the most that a can lose against b, summed over the functions, is within its unary advantage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Dominates((long[] Costs, int Stride)[] functions, int size, int a, int b, long advantage)
    {
        var top = network.Top;
        foreach (var (costs, stride) in functions)
        {
            long loss = 0;
            for (var block = 0; block < costs.Length; block += size * stride)
            {
                for (var row = block; row < block + stride; row++, _comparisonsLeft--)
                {
                    var (withA, withB) = (costs[row + (a * stride)], costs[row + (b * stride)]);
                    if (withB >= top)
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
