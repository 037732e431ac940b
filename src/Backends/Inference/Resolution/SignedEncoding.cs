using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// A clause for each tuple that costs something, with that cost as its weight. docs/proofs.md defines it, as proofs depend on it.
/// </summary>
internal static class SignedEncoding
{
    private const int LargestEnumerated = 1 << 16;

    /// <summary>The values that falsify each clause, with variables of one value left out, and the weight.</summary>
    public static IEnumerable<((int Variable, int Value)[] Values, long Weight)> Of(TableFunction function, TableNetwork network)
    {
        var (scope, table) = (function.Variables, function.Table);
        IEnumerable<(int, int)> Prefix(int[] tuple, int length) =>
            scope.Zip(tuple).Take(length).Where(value => network.Sizes[value.First] > 1);
        if (table.TupleCount <= LargestEnumerated)
        {
            var tuple = new int[scope.Length];
            do
            {
                if (table.CostOf(tuple) is var cost and > 0)
                    yield return ([.. Prefix(tuple, scope.Length)], Math.Min(cost, network.Top));
            } while (CostTable.Advance(tuple, table.Sizes));
            yield break;
        }

        // In a large table, one clause stands for all the tuples that leave the listed ones after the same prefix.
        var (common, rows) = table.Exceptions(network.Top);
        foreach (var (tuple, cost) in rows.Where(row => row.Cost > 0))
            yield return ([.. Prefix(tuple, scope.Length)], cost);
        if (common > 0 && rows.Count == 0)
            yield return ([], common);
        for (var length = 0; length < scope.Length && common > 0; length++)
        {
            foreach (var group in rows.GroupBy(row => row.Tuple[..length], row => row.Tuple[length], SequenceComparer.Instance))
            {
                var others = Enumerable.Range(0, table.Sizes[length]).Except(group).Select(value => (scope[length], value)).ToArray();
                if (others.Length > 0)
                    yield return ([.. Prefix(group.Key, length), .. others], common);
            }
        }
    }
}
