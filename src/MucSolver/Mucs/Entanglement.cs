using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>How tied down each constraint is: the shares of tuples that are forbidden outright around its variables.</summary>
internal static class Entanglement
{
    private const int Resolution = 1 << 12;

    /// <summary>The share of a constraint's tuples that lie above its first layer.</summary>
    public static double Tightness(LayeredNetwork network, int w)
    {
        var (table, least) = (network.Network.Functions[w].Table, network.Layers[w].Costs[0]);
        return 1
            - (
                (table.Costs.AsSpan().Count(least) + (table.Default == least ? (double)table.TupleCount - table.Costs.Length : 0))
                / table.TupleCount
            );
    }

    public static int[] Of(LayeredNetwork network)
    {
        var (functions, top) = (network.Network.Functions, network.Network.Top);
        var pressure = new double[network.Network.Sizes.Length];
        foreach (var w in network.Constraints.Where(w => network.Layers[w].Forbids))
        {
            var table = functions[w].Table;
            var forbidden =
                table.Costs.Count(cost => cost >= top) + (table.Default >= top ? (double)table.TupleCount - table.Costs.Length : 0);
            foreach (var x in functions[w].Variables)
                pressure[x] += forbidden / table.TupleCount;
        }

        return Array.ConvertAll(functions, function =>
            int.CreateSaturating(Resolution * function.Variables.Average(x => pressure[x] / network.Network.Sizes[x]))
        );
    }
}
