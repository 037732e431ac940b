using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>The order in which GMR admits the soft constraints: costliest first, and of equal ones the least entangled.</summary>
internal static class AdmissionOrder
{
    public static int[] Of(LayeredNetwork network)
    {
        var (functions, sizes) = (network.Network.Functions, network.Network.Sizes);

        // The share of its tuples that each constraint rules out at its bottom layer, and the sum of those on each variable.
        Dictionary<Layers, double> shares = [];
        var pressure = new double[sizes.Length];
        foreach (var w in network.Constraints)
        {
            var (table, least) = (functions[w].Table, network.Layers[w].Costs[0]);
            if (!shares.TryGetValue(network.Layers[w], out var share))
            {
                var allowed = table.Costs.AsSpan().Count(least) + (table.Default == least ? (double)table.TupleCount - table.Costs.Length : 0);
                shares[network.Layers[w]] = share = 1 - (allowed / table.TupleCount);
            }

            foreach (var x in functions[w].Variables) pressure[x] += share;
        }

        var mode = Tune.Get("AO", 0);
        return [.. network.Constraints.Where(w => network.CanRaise(w, 0))
            .OrderByDescending(w => network.Rise(w, 0, network.Layers[w].Last))
            .ThenBy(w => mode == 1 ? shares[network.Layers[w]] : mode == 2 ? 0 : shares[network.Layers[w]] * functions[w].Variables.Sum(x => pressure[x]))];
    }
}
