using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Layering;

/// <summary>
/// The tuples of a table whose cost lies in a range. It lists the allowed ones (positive) or the forbidden ones
/// (negative), whichever side the implicit default tuples are not on, so that those are never enumerated.
/// </summary>
internal sealed class HardTable(CostTable table, long low, long high)
{
    private bool? _isPositive;
    private int[]? _tuples;

    public int[] Sizes => table.Sizes;

    public bool IsPositive =>
        _isPositive ??= table.HasDefault ? !Admits(table.Default) : 2L * table.Costs.Count(Admits) < table.Costs.Length;

    /// <summary>The listed tuples, end to end.</summary>
    public int[] Tuples => _tuples ??= List();

    public bool Admits(long cost) => cost >= low && cost <= high;

    public bool Allows(ReadOnlySpan<int> tuple) => Admits(table.CostOf(tuple));

    /// <summary>Whether each tuple is allowed, in lexicographic order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool[] AllAllowed()
    {
        var costs = table.AllCosts();
        var isAllowed = new bool[costs.Length];
        for (var row = 0; row < costs.Length; row++)
            isAllowed[row] = (ulong)(costs[row] - low) <= (ulong)(high - low) && high >= low;
        return isAllowed;
    }

    private int[] List()
    {
        List<int> tuples = [];
        Span<int> tuple = new int[table.Arity];
        var positive = IsPositive;
        for (var row = 0; row < table.Costs.Length; row++)
        {
            if (Admits(table.Costs[row]) != positive)
                continue;
            table.CopyRow(row, tuple);
            tuples.AddRange(tuple);
        }

        return [.. tuples];
    }
}
