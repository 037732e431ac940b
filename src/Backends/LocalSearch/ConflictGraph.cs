using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// A network seen as a few costly combinations of values, called conflicts. Values are numbered through all variables.
/// A variable's escape is its cheapest value that is in no forbidden combination, such as leaving a photograph out.
/// </summary>
internal sealed class ConflictGraph
{
    private const long LargestTop = 1L << 44;
    private const int MostConflictsPerFunction = 16;
    private const double LeastShareWithEscape = 0.9;

    private ConflictGraph(TableNetwork network, List<(int[] Values, long Cost)> conflicts, int[] first)
    {
        (Network, First, Conflicts) = (network, first, [.. conflicts.Where(conflict => conflict.Values.Length > 1)]);
        VariableOf = [.. network.Sizes.SelectMany((size, x) => Enumerable.Repeat(x, size))];
        ConflictsOf = TableNetwork.Incidence(VariableOf.Length, Array.ConvertAll(Conflicts, conflict => conflict.Values));
        Unary = new long[VariableOf.Length];
        foreach (var (values, cost) in conflicts)
            if (values is [var value])
                Unary[value] = Math.Min(network.Top, Cost.Add(Unary[value], cost));
        (Prices, Frees, Escapes) = (new long[VariableOf.Length], new float[VariableOf.Length], new int[network.Sizes.Length]);
        for (var x = 0; x < network.Sizes.Length; x++)
        {
            var escape = network.Top;
            Escapes[x] = -1;
            for (var value = first[x]; value < first[x + 1]; value++)
                if (Unary[value] < escape && Array.TrueForAll(ConflictsOf[value], c => Conflicts[c].Cost != Cost.Forbidden))
                    (escape, Escapes[x]) = (Unary[value], value - first[x]);
            for (var value = first[x]; value < first[x + 1]; value++)
            {
                Prices[value] = Math.Max(0, escape - Unary[value]);
                Frees[value] = network.ResourceUses[x] is [(0, var uses), ..] ? uses[value - first[x]] : 0;
            }
        }
    }

    /// <summary>It lacks the linear constraints that are among the <see cref="Conflicts"/>.</summary>
    public TableNetwork Network { get; }

    /// <summary>What each value uses of the first resource.</summary>
    public float[] Frees { get; }

    /// <summary>The number of each variable's first value, and then the total.</summary>
    public int[] First { get; }

    public int[] VariableOf { get; }

    public (int[] Values, long Cost)[] Conflicts { get; }

    public int[][] ConflictsOf { get; }

    public long[] Unary { get; }

    /// <summary>What it costs to leave each value for its variable's escape.</summary>
    public long[] Prices { get; }

    /// <summary>Each variable's escape, or −1.</summary>
    public int[] Escapes { get; }

    /// <summary>Null unless the network is sparse in this way, and most variables have an escape.</summary>
    public static ConflictGraph? Of(TableNetwork network)
    {
        if (network.Top > LargestTop)
            return null;
        var first = new int[network.Sizes.Length + 1];
        for (var x = 0; x < network.Sizes.Length; x++)
            first[x + 1] = first[x] + network.Sizes[x];
        List<(int[], long)> conflicts = [];
        var budget = first[^1] + ((long)MostConflictsPerFunction * network.Functions.Length);
        foreach (var function in network.Functions)
        {
            var table =
                function.Variables.Length == 1 ? CostTable.FromDense(function.Table.Sizes, function.Table.AllCosts()) : function.Table;
            var least = table.Min();
            if (table.HasDefault && table.Default > least)
                return null;
            for (var row = 0; row < table.Costs.Length; row++)
            {
                if (table.Costs[row] == least)
                    continue;
                if (--budget < 0)
                    return null;
                var values = new int[table.Arity];
                table.CopyRow(row, values);
                for (var i = 0; i < values.Length; i++)
                    values[i] += first[function.Variables[i]];
                conflicts.Add((values, table.Costs[row] >= network.Top ? Cost.Forbidden : table.Costs[row] - least));
            }
        }

        // Clauses that would leave too few escapes stay linear constraints.
        return WithClauses(network, conflicts, first)?.IfEscapable() ?? new ConflictGraph(network, conflicts, first).IfEscapable();
    }

    /// <summary>The graph in which linear constraints that forbid one tuple are conflicts too; null if there are none.</summary>
    private static ConflictGraph? WithClauses(TableNetwork network, List<(int[], long)> conflicts, int[] first)
    {
        List<(int[], long)> clauses = [];
        List<CostFunction> others = [];
        foreach (var function in network.Globals)
        {
            if ((function as LinearConstraint)?.ForbiddenTuple() is { } tuple)
                clauses.Add(([.. function.Variables.Zip(tuple, (x, a) => first[x] + a)], Cost.Forbidden));
            else
                others.Add(function);
        }

        var rest = new TableNetwork(network.Sizes, network.Functions, network.Top, [.. others]);
        return clauses.Count == 0 ? null : new(rest, [.. conflicts, .. clauses], first);
    }

    private ConflictGraph? IfEscapable() => Escapes.Count(escape => escape >= 0) >= LeastShareWithEscape * Escapes.Length ? this : null;
}
