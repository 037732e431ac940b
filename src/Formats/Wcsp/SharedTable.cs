using MucWcsp.Tables;

namespace MucWcsp.Wcsp;

/// <summary>
/// A table that later functions reuse. Up to three variables toulbar2 shares it whole, and its files often give another default cost
/// with a reuse. From four up it shares only the listed tuples, and each reuse has its own default cost.
/// </summary>
internal sealed class SharedTable(CostTable table)
{
    public const int LargestWhole = 3;

    private readonly Dictionary<long, CostTable> _byDefault = [];
    private int[]? _tuples;

    public int[] Sizes => table.Sizes;

    public CostTable With(long defaultCost)
    {
        if (table.Arity <= LargestWhole)
            return table;
        if (_byDefault.TryGetValue(defaultCost, out var known))
            return known;
        var sparse = CostTable.FromSortedRows(Sizes, _tuples ??= Tuples(), table.Costs, defaultCost);

        // Only the first is made dense, so that a short line cannot cost a whole table's memory.
        var isDense = _byDefault.Count == 0 && TableBuilder.FitsDense(table.TupleCount, table.Costs.Length);
        return _byDefault[defaultCost] = isDense ? CostTable.FromDense(Sizes, sparse.AllCosts()) : sparse;
    }

    private int[] Tuples()
    {
        var tuples = new int[table.Costs.Length * table.Arity];
        for (var row = 0; row < table.Costs.Length; row++)
            table.CopyRow(row, tuples.AsSpan(row * table.Arity));
        return tuples;
    }
}
