using MucWcsp.Tables;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>The sorted rows of a sparse table, with links that skip all rows of a common prefix.</summary>
internal sealed class Trie<T>
{
    public Trie(CostTable table, Func<long, T> narrow)
    {
        var arity = table.Arity;
        (Costs, Default) = (Array.ConvertAll(table.Costs, cost => narrow(cost)), narrow(table.HasDefault ? table.Default : Cost.Forbidden));
        (Values, Next) = (new int[Costs.Length * arity], new int[Costs.Length * arity]);
        for (var row = Costs.Length - 1; row >= 0; row--)
        {
            var tuple = Values.AsSpan(row * arity, arity);
            table.CopyRow(row, tuple);
            var shared = row + 1 < Costs.Length ? tuple.CommonPrefixLength(Values.AsSpan((row + 1) * arity, arity)) : 0;
            for (var i = 0; i < arity; i++)
                Next[(row * arity) + i] = i < shared ? Next[((row + 1) * arity) + i] : row + 1;
        }
    }

    public int[] Values { get; }

    /// <summary>For each row and position, the next row that differs at or before that position.</summary>
    public int[] Next { get; }

    public T[] Costs { get; }

    public T Default { get; }
}
