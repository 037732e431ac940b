using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>A bound on what a network charges for an assignment that no single cost forbids. It saturates.</summary>
internal static class CostCeiling
{
    public static long Of(Network network, CancellationToken stop = default)
    {
        Dictionary<CostTable, long> known = [];
        long total = 0;
        foreach (var function in network.Functions)
        {
            stop.ThrowIfCancellationRequested();
            long most;
            if (function is not TableFunction { Table: var table })
                most = OfKeyword(network, function);
            else if (!known.TryGetValue(table, out most))
                most = known[table] = table.MaxBelow(network.UpperBound);
            total = Cost.Add(total, most);
        }

        return total;
    }

    /// <summary>Every keyword charges its cost parameters by the gap, and no gap outgrows the domains and the other parameters.</summary>
    private static long OfKeyword(Network network, CostFunction function)
    {
        var arguments = function.Call!.Arguments;
        if (function is SoftComparison)
            return arguments[1].Number;
        var weight = arguments.Where(a => a.IsCost && a.Number < network.UpperBound).Select(a => a.Number).DefaultIfEmpty().Max();
        var numbers = arguments.Where(a => !a.IsCost).Select(a => Math.Abs(a.Number));
        var gap = Cost.Multiply(3, Cost.Sum(numbers.Concat(function.Variables.Select(x => (long)network.Sizes[x]))));
        return Cost.Multiply(weight, arguments is [{ Word: "quad" or "dec" or "decbi" }, ..] ? Cost.Multiply(gap, gap) : gap);
    }
}
