using System.Runtime.InteropServices;

namespace MucWcsp.Tables;

/// <summary>Collects listed tuples in any order. The table is dense only when that takes memory in proportion to the list.</summary>
internal sealed class TableBuilder(int[] sizes, long defaultCost)
{
    private readonly List<int> _tuples = [];
    private readonly List<long> _costs = [];

    /// <summary>After <see cref="Build"/>, how many rows were overridden by a later row for the same tuple.</summary>
    public int Repeats { get; private set; }

    public static bool FitsDense(long tupleCount, long rows) => tupleCount <= Math.Min(64 + (32 * rows), Limits.TableSize);

    public void Add(ReadOnlySpan<int> tuple, long cost)
    {
        _tuples.AddRange(tuple);
        _costs.Add(cost);
    }

    public CostTable Build()
    {
        var count = CostTable.Product(sizes);
        if (!FitsDense(count, _costs.Count))
            return BuildSparse();
        var costs = new long[count];
        Array.Fill(costs, -1);
        for (var row = 0; row < _costs.Count; row++)
        {
            ref var cost = ref costs[CostTable.IndexOf(Row(row), sizes)];
            if (cost >= 0)
                Repeats++;
            cost = _costs[row];
        }

        costs.AsSpan().Replace(-1, defaultCost);
        return CostTable.FromDense(sizes, costs);
    }

    public CostTable BuildSparse()
    {
        var order = new int[_costs.Count];
        var sorted = true;
        for (var row = 0; row < order.Length; row++)
        {
            order[row] = row;
            sorted = sorted && (row == 0 || Row(row - 1).SequenceCompareTo(Row(row)) < 0);
        }

        if (sorted)
            return CostTable.FromSortedRows(sizes, [.. _tuples], [.. _costs], defaultCost);
        Array.Sort(order, (a, b) => Row(a).SequenceCompareTo(Row(b)) is var sign and not 0 ? sign : a - b);
        List<int> tuples = new(_tuples.Count);
        List<long> costs = new(_costs.Count);
        for (var i = 0; i < order.Length; i++)
        {
            if (i + 1 < order.Length && Row(order[i]).SequenceEqual(Row(order[i + 1])))
                continue;
            tuples.AddRange(Row(order[i]));
            costs.Add(_costs[order[i]]);
        }

        Repeats = order.Length - costs.Count;
        return CostTable.FromSortedRows(sizes, [.. tuples], [.. costs], defaultCost);
    }

    private ReadOnlySpan<int> Row(int row) => CollectionsMarshal.AsSpan(_tuples).Slice(row * sizes.Length, sizes.Length);
}
