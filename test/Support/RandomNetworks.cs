using MucWcsp.Decomposition;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Seeded networks that are small enough to enumerate.</summary>
internal static class RandomNetworks
{
    /// <summary>Arities 0 to 3, dense and sparse tables, hard tuples, ties, repeated scopes, tight bounds and costs up to 2^62.</summary>
    public static Network Mixed(int seed, int mostVariables = 5, int mostFunctions = 8, int mostValues = 3)
    {
        var random = new Random(seed);
        var builder = new NetworkBuilder($"mixed-{seed}");
        var sizes = Enumerable
            .Range(0, 1 + random.Next(mostVariables))
            .Select(_ => random.Next(8) == 0 ? 1 : random.Next(2, mostValues + 1))
            .ToArray();
        Array.ForEach(sizes, size => builder.AddVariable(size));
        var unit = random.GetItems([1L, 1, 1, 1, 1000, 1L << 33, 1L << 60], 1)[0];
        var (hardness, spread) = (random.Next(3) * 0.12, random.Next(2, 6));
        long Draw() => random.NextDouble() < hardness ? Cost.Forbidden : (unit * random.Next(spread)) + (unit > 1 ? random.Next(2) : 0);
        for (var count = random.Next(mostFunctions + 1); count > 0; count--)
        {
            var scope = Scope(random, sizes.Length, random.GetItems([0, 1, 1, 2, 2, 2, 2, 3, 3], 1)[0]);
            var table = new TableBuilder(Array.ConvertAll(scope, x => sizes[x]), Draw());
            foreach (var tuple in Enumeration.Tuples(Array.ConvertAll(scope, x => sizes[x])).Where(_ => random.Next(3) > 0))
                table.Add(tuple, Draw());
            builder.Add(new TableFunction(scope, random.Next(2) == 0 ? table.Build() : table.BuildSparse()));
        }

        var optimum = Enumeration.Optimum(builder.Build()) ?? 5;
        return builder.Build(
            random.GetItems([Cost.Forbidden, Cost.Forbidden, Cost.Add(optimum, optimum + 9), optimum + 1, optimum], 1)[0]
                is var top
                    and >= 0
                ? top
                : Cost.Forbidden
        );
    }

    /// <summary>
    /// Functions among variables that are close on a line, which keeps the width low. Domains may be larger than a vector.
    /// </summary>
    public static Network Banded(int seed, int variables, int values, int reach, bool ternary = false, double hardness = 0.03)
    {
        var random = new Random(seed);
        var builder = new NetworkBuilder($"banded-{seed}");
        long[] Costs(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < hardness ? Cost.Forbidden : Math.Max(0, random.Next(-6, 9)))];
        for (var x = 0; x < variables; x++)
        {
            builder.AddTable([builder.AddVariable(values)], Costs(values));
            for (var y = Math.Max(0, x - reach); y < x; y++)
                if (y == x - 1 || random.Next(3) > 0)
                    builder.AddTable([y, x], Costs(values * values));
            if (ternary && x >= 2 && random.Next(3) == 0)
                builder.AddTable([x, x - 2, x - 1], Costs(values * values * values));
        }

        return builder.Build();
    }

    public static Network Tree(int seed, int variables, int values)
    {
        var random = new Random(seed);
        var builder = new NetworkBuilder($"tree-{seed}");
        var order = Scope(random, variables, variables);
        long[] Costs(int count) => [.. Enumerable.Range(0, count).Select(_ => (long)random.Next(10))];
        for (var x = 0; x < variables; x++)
            builder.AddTable([builder.AddVariable(values)], Costs(values));
        for (var i = 1; i < variables; i++)
            builder.AddTable([order[random.Next(i)], order[i]], Costs(values * values));
        return builder.Build();
    }

    /// <summary>
    /// The network as the engines get it: one table for each scope, no constant, and a top that just allows every finite cost.
    /// </summary>
    public static TableNetwork Tables(Network network)
    {
        var merged = new Simplifier(Tabulator.Of(network, network.UpperBound).Network, reduce: false).Network;
        var functions = Array.FindAll(merged.Functions, function => function.Variables.Length > 0);
        return new(
            merged.Sizes,
            functions,
            Math.Min(merged.Top, Cost.Add(1, Cost.Sum(functions.Select(f => f.Table.MaxBelow(merged.Top))))),
            merged.Globals
        );
    }

    public static int[] Scope(Random random, int variables, int arity)
    {
        var all = Enumerable.Range(0, variables).ToArray();
        random.Shuffle(all);
        return all[..Math.Min(arity, variables)];
    }
}
