using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>Makes the cost of a table a term of a linear constraint, through a variable that hard tables tie to its scope.</summary>
internal static class CostTerm
{
    /// <summary>Tuples that cost <paramref name="top"/> or more are forbidden.</summary>
    public static Term Of(Decomposer into, int[] scope, CostTable table, long top)
    {
        into.Spend(table.Costs.Length);
        if (scope.Length == 1)
            return Allowed(into, scope[0], a => table.CostOf([a]), top);
        var levels = table.Costs.Concat(table.HasDefault ? [table.Default] : []).Where(cost => cost < top).Distinct().ToArray();
        if (levels.Length <= 1)
        {
            into.Add(new TableFunction(scope, table.Map(cost => cost < top ? 0 : Cost.Forbidden)));
            return Term.Weighted(into.NewVariable(1), [levels.FirstOrDefault()]);
        }

        return table.HasDefault && table.Default < top ? ByRow(into, scope, table, top) : ByLevel(into, scope, table, levels);
    }

    private static Term Allowed(Decomposer into, int variable, Func<int, long> cost, long top)
    {
        into.Add([variable], t => cost(t[0]) < top ? 0 : Cost.Forbidden);
        return into.Weigh(variable, a => cost(a) is var weight && weight < top ? weight : 0);
    }

    /// <summary>Every allowed tuple is listed, so it can be listed again with its cost's level.</summary>
    private static Term ByLevel(Decomposer into, int[] scope, CostTable table, long[] levels)
    {
        var levelOf = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        int[] wider = [.. scope, into.NewVariable(levels.Length)];
        var (channel, tuple) = (new TableBuilder(into.SizesOf(wider), Cost.Forbidden), new int[wider.Length]);
        foreach (var (row, cost) in table.Costs.Index())
        {
            table.CopyRow(row, tuple);
            if (levelOf.TryGetValue(cost, out tuple[^1]))
                channel.Add(tuple, 0);
        }

        into.Add(new TableFunction(wider, channel.Build()));
        return Term.Weighted(wider[^1], levels);
    }

    /// <summary>The unlisted tuples may be too many to list. The variable names the row, and its last value stands for them all.</summary>
    private static Term ByRow(Decomposer into, int[] scope, CostTable table, long top)
    {
        var rows = new int[table.Costs.Length][];
        var choice = into.NewVariable(rows.Length + 1);
        int[] wider = [.. scope, choice];
        var listed = new TableBuilder(into.SizesOf(wider), 0);
        for (var row = 0; row < rows.Length; row++)
        {
            table.CopyRow(row, rows[row] = new int[scope.Length]);
            listed.Add([.. rows[row], rows.Length], Cost.Forbidden);
        }

        into.Add(new TableFunction(wider, listed.Build()));
        foreach (var (i, x) in scope.Index())
            into.Add([choice, x], t => t[0] == rows.Length || rows[t[0]][i] == t[1] ? 0 : Cost.Forbidden);
        return Allowed(into, choice, row => row < rows.Length ? table.Costs[row] : table.Default, top);
    }
}
