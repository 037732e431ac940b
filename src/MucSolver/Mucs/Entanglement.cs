using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>How tied down each constraint is: the shares of tuples that are forbidden outright around its variables.</summary>
internal static class Entanglement
{
    private const int Resolution = 1 << 12;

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
