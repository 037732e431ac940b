using MucWcsp.Problems;
using MucWcsp.Tables;

namespace MucWcsp.Generators;

/// <summary>Seeded random problems as their owners pose them. The same arguments always give the same problem.</summary>
internal static class GenerateProblem
{
    /// <summary>The photographs of <see cref="Generate.Spot"/>. Half of them are recorded, and a fifth of that fits.</summary>
    public static SpotProblem Spot(int count, int seed)
    {
        const long MonoUse = 45115;
        var (network, random) = (Generate.Spot(count, seed), new Random(~seed));
        var (photographs, conflicts) = (new List<Photograph>(), new List<CameraConflict>());
        foreach (var function in network.Functions.Cast<TableFunction>())
        {
            if (function.Variables is [var x])
            {
                long[] cameras = network.Sizes[x] == 2 ? [13] : [1, 2, 3];
                var use = random.Next(2) * (MonoUse + (5 * random.Next(-2, 2))) * (cameras is [13] ? 2 : 1);
                photographs.Add(new(x + 1, function.CostOf([cameras.Length]), cameras, Array.ConvertAll(cameras, _ => use)));
                continue;
            }

            var (tuple, forbidden) = (new int[function.Variables.Length], new List<int>());
            do
            {
                if (function.CostOf(tuple) > 0)
                    forbidden.AddRange(tuple);
            } while (CostTable.Advance(tuple, function.Table.Sizes));
            conflicts.Add(new(function.Variables, [.. forbidden]));
        }

        const long Round = 100_000;
        return new(photographs, conflicts, (photographs.Sum(photograph => photograph.Uses[0]) / 5 / Round * Round) + Round);
    }

    /// <summary>
    /// Duplex pairs of links along a line, of which close ones must keep apart. For the order or the span, a hidden plan meets every
    /// constraint. For interference the distances take no heed of it, and some links are on its frequencies already.
    /// </summary>
    public static CelarProblem Celar(int count, int values, PlanObjective objective, int seed)
    {
        const int Reach = 12;
        const int Step = 14;
        var (random, channels, isPriced) = (new Random(seed), (values + 1) / 2, objective == PlanObjective.Interference);
        var duplex = Step * (channels + 4);
        long[] band = [.. Enumerable.Range(0, 2 * channels).Select(i => 16L + (Step * (i % channels)) + (i / channels * duplex))];
        var (links, separations, hidden) = (new List<Link>(), new List<Separation>(), new int[count]);
        for (var x = 0; x < count; x++)
        {
            var isReturn = x % 2 == 1;
            hidden[x] = isReturn ? (hidden[x - 1] + channels) % band.Length : random.Next(band.Length);
            links.Add(isPriced && random.Next(4) == 0 ? new(x + 1, band, band[hidden[x]], random.Next(5)) : new(x + 1, band));
            if (isReturn)
                separations.Add(new(x - 1, x, IsExact: true, duplex));
            for (var y = Math.Max(0, x - Reach); y < x - (x % 2); y++)
            {
                var distance = random.Next(Step * (1 + (channels / 2)));
                var rule = new Separation(y, x, IsExact: false, distance, isPriced ? random.Next(1, 5) : 0);
                if (random.Next(Reach + 4) >= x - y && (isPriced || rule.Holds(band[hidden[y]], band[hidden[x]])))
                    separations.Add(rule);
            }
        }

        Dictionary<int, long> prices = isPriced ? new() { [1] = 1000, [2] = 100, [3] = 10, [4] = 1 } : [];
        return new(links, separations, objective, prices, prices);
    }
}
