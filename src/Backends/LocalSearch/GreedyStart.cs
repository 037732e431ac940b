using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// A first assignment in time linear in the network: each variable takes its cheapest value that fits beside those before it.
/// </summary>
internal static class GreedyStart
{
    public const string Name = "greedy";

    /// <summary>The values of <paramref name="given"/> that are not negative are kept, whether they fit or not.</summary>
    public static int[] Assignment(TableNetwork network, CancellationToken stop, int[]? given = null)
    {
        // Variables with the most to lose choose first.
        var stakes = new long[network.Sizes.Length];
        foreach (var function in network.Functions)
            if (function.Variables is [var x])
                stakes[x] -= Math.Min(function.Table.MaxBelow(network.Top), long.MaxValue + stakes[x]);
        var order = Enumerable.Range(0, stakes.Length).ToArray();
        if (stakes.AsSpan().ContainsAnyExcept(0))
            order = [.. order.OrderBy(x => stakes[x]).ThenBy(x => network.FunctionsOn[x].Length)];
        if (given is not null)
            order = [.. order.OrderBy(x => given[x] < 0)];

        var values = new int[stakes.Length];
        var unassigned = Array.ConvertAll(network.Functions, function => function.Variables.Length);
        var room = Array.ConvertAll(network.Linears, linear => linear.Capacity);
        List<TableFunction> complete = [];
        foreach (var x in order)
        {
            stop.ThrowIfCancellationRequested();
            complete.Clear();
            foreach (var f in network.FunctionsOn[x])
                if (--unassigned[f] == 0)
                    complete.Add(network.Functions[f]);
            var (all, resources) = (Enumerable.Range(0, network.Sizes[x]), network.ResourceUses[x]);
            if (given?[x] >= 0)
            {
                all = [given[x]];
            }
            else if (resources.Length > 0)
            {
                // Of equally cheap values the first is taken, so the frugal ones go first.
                all = all.OrderBy(a => resources.Sum(use => use.Uses[a] / (1.0 + Math.Max(0, room[use.Resource]))));
                all = all.Where(a => Array.TrueForAll(resources, use => use.Uses[a] <= room[use.Resource])).DefaultIfEmpty(all.First());
            }

            TableAlgebra.ChooseCheapest(x, all, complete, values);
            foreach (var (resource, uses) in resources)
                room[resource] -= uses[values[x]];
        }

        return values;
    }
}
