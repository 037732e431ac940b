namespace MucWcsp.Tables;

internal delegate long TupleCost(ReadOnlySpan<int> tuple);

/// <summary>
/// An immutable table of costs, which several functions may share. Its rows are in lexicographic order. A dense
/// table has a row for every tuple; a sparse one has a default cost for the tuples that it does not list.
/// </summary>
internal sealed class CostTable
{
    private readonly int[]? _tuples;

    private CostTable(int[] sizes, int[]? tuples, long[] costs, long defaultCost) =>
        (Sizes, _tuples, Costs, Default, TupleCount) = (sizes, tuples, costs, defaultCost, Product(sizes));

    public int[] Sizes { get; }

    /// <summary>The cost of each row.</summary>
    public long[] Costs { get; }

    public long Default { get; }

    /// <summary>The size of the Cartesian product, saturated.</summary>
    public long TupleCount { get; }

    public int Arity => Sizes.Length;

    public bool IsDense => _tuples is null;

    /// <summary>Whether any tuple has the default cost implicitly.</summary>
    public bool HasDefault => Costs.Length < TupleCount;

    public static CostTable FromDense(int[] sizes, long[] costs) => new(sizes, null, costs, Cost.Forbidden);

    public static CostTable FromSortedRows(int[] sizes, int[] tuples, long[] costs, long defaultCost) =>
        new(sizes, tuples, costs, defaultCost);

    public static CostTable Tabulate(int[] sizes, TupleCost cost)
    {
        var costs = new long[Product(sizes)];
        var tuple = new int[sizes.Length];
        for (var row = 0; row < costs.Length; row++, Advance(tuple, sizes))
            costs[row] = cost(tuple);
        return FromDense(sizes, costs);
    }

    public static long Product(ReadOnlySpan<int> sizes)
    {
        long product = 1;
        foreach (var size in sizes)
            product = Cost.Multiply(product, size);
        return product;
    }

    /// <summary>Steps to the next tuple in lexicographic order; false after the last.</summary>
    public static bool Advance(Span<int> tuple, ReadOnlySpan<int> sizes)
    {
        for (var i = tuple.Length - 1; i >= 0; i--)
        {
            if (++tuple[i] < sizes[i])
                return true;
            tuple[i] = 0;
        }

        return false;
    }

    public static int IndexOf(ReadOnlySpan<int> tuple, int[] sizes)
    {
        var index = 0;
        for (var i = 0; i < tuple.Length; i++)
            index = (index * sizes[i]) + tuple[i];
        return index;
    }

    public long CostOf(ReadOnlySpan<int> tuple)
    {
        if (_tuples is null)
            return Costs[IndexOf(tuple, Sizes)];
        for (int low = 0, high = Costs.Length - 1; low <= high;)
        {
            var middle = (low + high) >>> 1;
            var order = tuple.SequenceCompareTo(_tuples.AsSpan(middle * Arity, Arity));
            if (order == 0)
                return Costs[middle];
            if (order < 0)
                high = middle - 1;
            else
                low = middle + 1;
        }

        return Default;
    }

    public void CopyRow(int row, Span<int> tuple)
    {
        if (_tuples is not null)
            _tuples.AsSpan(row * Arity, Arity).CopyTo(tuple);
        else
            for (var i = Arity - 1; i >= 0; i--)
                (row, tuple[i]) = Math.DivRem(row, Sizes[i]);
    }

    public long Min()
    {
        var min = HasDefault ? Default : Cost.Forbidden;
        foreach (var cost in Costs)
            min = Math.Min(min, cost);
        return min;
    }

    /// <summary>The highest cost below <paramref name="top"/>, or zero.</summary>
    public long MaxBelow(long top)
    {
        var max = HasDefault && Default < top ? Default : 0;
        foreach (var cost in Costs)
            max = cost < top && cost > max ? cost : max;
        return max;
    }

    /// <summary>The cost of every tuple. The array is the table's own when it is dense, and must not be changed.</summary>
    public long[] AllCosts()
    {
        if (_tuples is null)
            return Costs;
        var all = new long[TupleCount];
        Array.Fill(all, Default);
        for (var row = 0; row < Costs.Length; row++)
            all[IndexOf(_tuples.AsSpan(row * Arity, Arity), Sizes)] = Costs[row];
        return all;
    }

    public CostTable Map(Func<long, long> cost) => new(Sizes, _tuples, Array.ConvertAll(Costs, c => cost(c)), cost(Default));

    /// <summary>
    /// With costs cut off at <paramref name="top"/>: the commonest cost (of equally common ones the highest), and
    /// the tuples that cost otherwise, in order. It does not depend on whether the table is dense.
    /// </summary>
    public (long Common, List<(int[] Tuple, long Cost)> Rows) Exceptions(long top)
    {
        var capped = Map(cost => Math.Min(cost, top));
        var table = (TupleCount <= 2L * Costs.Length ? FromDense(Sizes, capped.AllCosts()) : capped).Compact();
        List<(int[], long)> rows = [];
        foreach (var (row, cost) in table.Costs.Index().Where(row => row.Item != table.Default))
        {
            rows.Add((new int[Arity], cost));
            table.CopyRow(row, rows[^1].Item1);
        }

        return (table.Default, rows);
    }

    /// <summary>The same costs, with the commonest as the default and only the others as rows.</summary>
    public CostTable Compact()
    {
        if (_tuples is not null)
            return this;
        var commonest = Costs.CountBy(cost => cost).MaxBy(group => (group.Value, group.Key)).Key;
        var rows = Enumerable.Range(0, Costs.Length).Where(row => Costs[row] != commonest).ToArray();
        var tuples = new int[rows.Length * Arity];
        for (var i = 0; i < rows.Length; i++)
            CopyRow(rows[i], tuples.AsSpan(i * Arity, Arity));
        return new(Sizes, tuples, Array.ConvertAll(rows, row => Costs[row]), commonest);
    }
}
