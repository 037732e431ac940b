using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// The order for directional consistency: next comes the variable that is tied most tightly to those before it.
/// On a tree each variable then follows its only earlier neighbour, so DAC finds the optimum.
/// </summary>
internal static class DirectionalOrder
{
    public static int[] Of(TableNetwork network, long top)
    {
        var tightness = Array.ConvertAll(network.Functions, function =>
            function.Variables.Length < 2 ? 0 : 1e-6 + Mean(function.Table, top)
        );
        var ties = new double[network.Sizes.Length];
        var isPlaced = new bool[ties.Length];
        var queue = new PriorityQueue<int, (double, double, int)>();
        var totals = Array.ConvertAll(network.FunctionsOn, functions => functions.Sum(f => tightness[f]));
        for (var x = 0; x < ties.Length; x++)
            queue.Enqueue(x, (0, -totals[x], x));
        List<int> order = [];
        while (queue.TryDequeue(out var x, out _))
        {
            if (isPlaced[x])
                continue;
            isPlaced[x] = true;
            order.Add(x);
            foreach (var f in network.FunctionsOn[x])
                foreach (var y in network.Functions[f].Variables)
                    if (!isPlaced[y])
                        queue.Enqueue(y, (-(ties[y] += tightness[f]), -totals[y], y));
        }

        return [.. order];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(CostTable table, long top)
    {
        var sum = (double)(table.TupleCount - table.Costs.Length) * Math.Min(table.Default, top);
        foreach (var cost in table.Costs)
            sum += Math.Min(cost, top);
        return sum / table.TupleCount;
    }
}
