using MucWcsp.Tables;

namespace MucWcsp.Proofs;

/// <summary>
/// A table; or else a linear constraint, whose entry is zero if the weights of a tuple add up to at most the capacity, and infinite if not.
/// A tuple costs its entry, less what the function has given to its values and paid to the constant.
/// </summary>
internal sealed class Function(int[] scope, CostTable? table, long[][] weights, long capacity)
{
    private int[][]? _rows;

    public Function(int[] scope, CostTable table)
        : this(scope, table, [], 0) { }

    public int[] Scope => scope;

    public CostTable? Table => table;

    public long[][] Weights => weights;

    public long Capacity => capacity;

    /// <summary>The tuples that a sparse table lists.</summary>
    public int[][] Rows => _rows ??= [.. Enumerable.Range(0, table!.Costs.Length).Select(Row)];

    /// <summary>For each position, the cell of <see cref="Costs{T}"/> that holds what its first value was given.</summary>
    public int[] GivenAt { get; set; } = [];

    public int PaidAt { get; set; }

    /// <summary>The cell that is one once the function is gone.</summary>
    public int GoneAt { get; set; }

    public bool IsMoved { get; set; }

    /// <summary>The Booleans that have taken over its cost, each true from its threshold on.</summary>
    public List<(int Variable, long Threshold)> Layers { get; } = [];

    private int[] Row(int row)
    {
        var tuple = new int[scope.Length];
        table!.CopyRow(row, tuple);
        return tuple;
    }
}
