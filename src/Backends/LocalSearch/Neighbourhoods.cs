using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

internal enum Growth
{
    /// <summary>Towards the variables with the costliest ties to those chosen.</summary>
    Tightness,

    /// <summary>Towards the variables with the most ties to those chosen.</summary>
    Density,

    /// <summary>By whole clusters of a tree decomposition.</summary>
    Clusters,
}

/// <summary>
/// Draws sets of variables worth searching again. Each starts at a function that the solution still pays for, and
/// grows into the dense part around it, which is where the MUC behind that cost lies.
/// </summary>
internal sealed class Neighbourhoods(TableNetwork network, TreeDecomposition? tree)
{
    private const int MostSeedTries = 200;
    private const int MostRivals = 6;

    private readonly double[] _tightness = Array.ConvertAll(network.Functions, f =>
        Math.Sqrt(1e-6 + DirectionalOrder.Mean(f.Table, network.Top))
    );
    private readonly int[][]? _clustersOf = tree is null
        ? null
        : TableNetwork.Incidence(network.Sizes.Length, [.. tree.Separators.Select((s, x) => (int[])[x, .. s])]);

    public int[] FunctionsOn(List<int> variables) => [.. variables.SelectMany(x => network.FunctionsOn[x]).Distinct()];

    /// <summary>
    /// The variables, and the cost of the function that they were grown from, which is one of <paramref name="area"/> if given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (List<int> Variables, long Stake) Draw(int[] solution, int size, Growth growth, int[]? area, Random random)
    {
        // The costliest of a few paid functions, since the dear ones matter most.
        var (seed, stake) = (network.Functions[0], -1L);
        for (int tries = 0, wanted = 1 + random.Next(MostRivals); tries < MostSeedTries && wanted > 0; tries++)
        {
            var function = network.Functions[area is null ? random.Next(network.Functions.Length) : area[random.Next(area.Length)]];
            var cost = function.CostIn(solution);
            wanted -= cost > 0 ? 1 : 0;
            if (cost > stake)
                (seed, stake) = (function, cost);
        }

        var first = seed.Variables[random.Next(seed.Variables.Length)];
        return (
            growth == Growth.Clusters && tree is not null ? ByClusters(first, size, random) : ByTies(first, size, growth, random),
            stake
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> ByTies(int first, int size, Growth growth, Random random)
    {
        List<int> chosen = [],
            frontier = [];
        var ties = new double[network.Sizes.Length];
        for (var next = first; ;)
        {
            chosen.Add(next);
            ties[next] = double.NegativeInfinity;
            foreach (var f in network.FunctionsOn[next])
            {
                foreach (var y in network.Functions[f].Variables)
                {
                    if (ties[y] == 0)
                        frontier.Add(y);
                    ties[y] += growth == Growth.Tightness ? _tightness[f] : 1;
                }
            }

            if (chosen.Count >= size || frontier.Count == 0)
                return chosen;
            var (best, most) = (0, -1.0);
            for (var i = 0; i < frontier.Count; i++)
                if (ties[frontier[i]] > most && ties[frontier[i]] * random.NextDouble() is var pull && pull > most)
                    (best, most) = (i, pull);
            (next, frontier[best]) = (frontier[best], frontier[^1]);
            frontier.RemoveAt(frontier.Count - 1);
        }
    }

    private List<int> ByClusters(int first, int size, Random random)
    {
        List<int> chosen = [first];
        HashSet<int> inside = [first];
        for (var tries = 0; tries < 10 * size && chosen.Count < size; tries++)
        {
            var clusters = _clustersOf![chosen[random.Next(chosen.Count)]];
            var cluster = clusters[random.Next(clusters.Length)];
            foreach (var y in tree!.Separators[cluster].Append(cluster))
                if (chosen.Count < 2 * size && inside.Add(y))
                    chosen.Add(y);
        }

        return chosen;
    }
}
