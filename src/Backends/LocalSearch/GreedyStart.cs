using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>A first assignment in time linear in the network: each variable takes its cheapest value given those before it.</summary>
internal static class GreedyStart
{
    public const string Name = "greedy";

    public static int[] Assignment(TableNetwork network, CancellationToken stop)
    {
        // Variables with the most to lose choose first.
        var stakes = new long[network.Sizes.Length];
        foreach (var function in network.Functions)
            if (function.Variables is [var x])
                stakes[x] -= Math.Min(function.Table.MaxBelow(network.Top), long.MaxValue + stakes[x]);
        var order = Enumerable.Range(0, stakes.Length).ToArray();
        if (stakes.AsSpan().ContainsAnyExcept(0))
            order = [.. order.OrderBy(x => stakes[x]).ThenBy(x => network.FunctionsOn[x].Length)];

        var values = new int[stakes.Length];
        var unassigned = Array.ConvertAll(network.Functions, function => function.Variables.Length);
        List<TableFunction> complete = [];
        foreach (var x in order)
        {
            stop.ThrowIfCancellationRequested();
            complete.Clear();
            foreach (var f in network.FunctionsOn[x])
                if (--unassigned[f] == 0)
                    complete.Add(network.Functions[f]);
            TableAlgebra.ChooseCheapest(x, Enumerable.Range(0, network.Sizes[x]), complete, values);
        }

        return values;
    }
}
