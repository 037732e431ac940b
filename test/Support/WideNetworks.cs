using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>
/// Seeded networks of tables and linear constraints, small enough to enumerate. Their costs add up to about 1, 2^30, 2^45 or 2^62, and
/// so, independently, do the weights of each constraint.
/// </summary>
internal static class WideNetworks
{
    private static readonly int[] Bits = [0, 30, 45, 62];

    public static Network Of(int seed, bool withLinear = true)
    {
        var random = new Random(seed);
        var (costBits, weightBits) = (Bits[seed % 4], Bits[seed / 4 % 4]);
        var builder = new NetworkBuilder($"wide-{seed}");
        var sizes = Enumerable.Range(0, random.Next(4, 9)).Select(_ => random.Next(3) == 0 ? 3 : 2).ToArray();
        Array.ForEach(sizes, size => builder.AddVariable(size));
        var (tables, hardness, isCoarse) = (random.Next(sizes.Length, 2 * sizes.Length), random.Next(3) * 0.04, random.Next(2) == 0);
        var most = Largest(random, costBits, tables);

        // Coarse costs tie but for their last bits, which rounding would lose.
        long Draw() =>
            random.NextDouble() < hardness ? Cost.Forbidden
            : random.Next(3) == 0 ? 0
            : isCoarse ? (most / 4 * random.Next(4)) + random.Next(3)
            : random.NextInt64(most);
        for (var count = 0; count < tables; count++)
        {
            var scope = RandomNetworks.Scope(random, sizes.Length, random.GetItems([1, 1, 2, 2, 2, 3], 1)[0]);
            var table = new TableBuilder(Array.ConvertAll(scope, x => sizes[x]), random.Next(4) == 0 ? Draw() : 0);
            foreach (var tuple in Enumeration.Tuples(Array.ConvertAll(scope, x => sizes[x])).Where(_ => random.Next(2) == 0))
                table.Add(tuple, Draw());
            builder.Add(new TableFunction(scope, random.Next(2) == 0 ? table.Build() : table.BuildSparse()));
        }

        for (var count = withLinear ? random.Next(4) : 0; count > 0; count--)
            builder.Add(Knapsack(random, sizes, weightBits));
        var optimum = Enumeration.Optimum(builder.Build());
        return builder.Build(optimum is null || random.Next(4) > 0 ? Cost.Forbidden : optimum.Value + random.Next(2));
    }

    /// <summary>Half of the networks have single numbers of that size, as far as 64 bits allow, and the others sums of it.</summary>
    private static long Largest(Random random, int bits, int terms) =>
        bits == 0 ? 9 : (1L << bits) / (bits == 62 || random.Next(2) == 0 ? terms : 1);

    private static Knapsack Knapsack(Random random, int[] sizes, int bits)
    {
        var scope = RandomNetworks.Scope(random, sizes.Length, random.Next(2, sizes.Length + 1));
        var (most, isSigned) = (Largest(random, bits, scope.Length), random.Next(3) == 0);
        long Weight(int value) => value == 0 ? 0 : random.NextInt64(most / 4, most) * (isSigned && random.Next(2) == 0 ? -1 : 1);
        var weights = Array.ConvertAll(scope, x => Enumerable.Range(0, sizes[x]).Select(Weight).ToArray());

        // A capacity at the weight of some tuple makes an error of one count.
        var capacity = weights.Sum(row => row[random.Next(row.Length)]) + random.Next(-1, 2);
        return new Knapsack(scope, (i, a) => weights[i][a], capacity);
    }
}
