using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>
/// Seeded networks that preprocessing has work on and does not finish: determined and fixed variables, long sparse tables, domains past a
/// machine word, and linear constraints. Most are too large to enumerate.
/// </summary>
internal static class SearchedNetworks
{
    public static Network Of(int seed)
    {
        var random = new Random(seed);
        var builder = new NetworkBuilder($"searched-{seed}");
        var unit = new[] { 1, 1, 1L << 20, 1L << 44, 1L << 54 }[seed % 5];
        int[] sizes = [.. Enumerable.Range(0, random.Next(7, 15)).Select(x => x < seed % 3 ? random.Next(9, 140) : random.Next(1, 6))];
        Array.ForEach(sizes, size => builder.AddVariable(size));
        var (hardness, zeros) = (random.Next(3) * 0.03, random.NextDouble());
        long Draw() =>
            random.NextDouble() < hardness ? Cost.Forbidden
            : random.NextDouble() < zeros ? 0
            : (unit * random.Next(1, 6)) + (seed % 2 * random.Next(3));
        for (var count = random.Next(2, 5) * sizes.Length; count > 0; count--)
        {
            var scope = RandomNetworks.Scope(random, sizes.Length, random.GetItems([1, 2, 2, 2, 2, 2, 2, 3, 3, 7], 1)[0]);
            var shape = Array.ConvertAll(scope, x => sizes[x]);
            var table = new TableBuilder(shape, random.Next(4) == 0 ? unit : 0);
            for (var rows = Math.Min(CostTable.Product(shape), scope.Length == 2 ? 3000 : 30); rows > 0; rows--)
                table.Add(Array.ConvertAll(shape, random.Next), Draw());
            builder.Add(new TableFunction(scope, random.Next(4) > 0 ? table.Build() : table.BuildSparse()));
            if (scope.Length == 7 && random.Next(2) == 0)
                builder.Add(new TableFunction(scope, table.BuildSparse()));
        }

        for (var count = random.Next(3); count > 0; count--)
        {
            var pair = RandomNetworks.Scope(random, sizes.Length, 2);
            var images = Enumerable.Range(0, sizes[pair[0]]).Select(a => ((int[])[a, random.Next(sizes[pair[1]])], Draw()));
            builder.AddSparseTable(pair, Cost.Forbidden, images);
        }

        for (var count = random.Next(-1, 3); count > 0; count--)
        {
            var scope = RandomNetworks.Scope(random, sizes.Length, random.Next(3, 8));
            long Weight(int _) => (1000L * random.Next(5)) + random.Next(3);
            var weights = Array.ConvertAll(scope, x => Enumerable.Range(0, sizes[x]).Select(Weight).ToArray());
            builder.Add(new Functions.Knapsack(scope, (i, a) => weights[i][a], weights.Sum(row => row[random.Next(row.Length)])));
        }

        return builder.Build();
    }
}
