namespace MucWcsp.Tests;

/// <summary>
/// Seeded networks of the shapes that the specialised engines ask for, small enough to enumerate, with costs of every size.
/// </summary>
internal static class ShapedNetworks
{
    /// <summary>A grid with some diagonals and triangles, in which most variables come to have two neighbours during search.</summary>
    public static Network Lattice(int seed)
    {
        var (random, builder, draw) = Start("lattice", seed);
        int[] sizes = [.. Enumerable.Range(0, 12).Select(_ => random.Next(5) == 0 ? 3 : 2)];
        Array.ForEach(sizes, size => builder.AddVariable(size));
        for (var x = 0; x < sizes.Length; x++)
        {
            int[][] scopes = [[x], [x - 1, x], [x - 3, x], [x - (4 * random.Next(1, 5)), x], [x - 2, x - (5 * random.Next(1, 6)), x]];
            foreach (var scope in scopes.Where(scope => scope.Min() >= 0))
                builder.AddFunction(scope, _ => random.Next(40) == 0 ? Cost.Forbidden : draw());
        }

        return builder.Build();
    }

    /// <summary>Boolean pairs.</summary>
    public static Network Quadratic(int seed)
    {
        var (random, builder, draw) = Start("quadratic", seed);
        var count = random.Next(3, 11);
        for (var x = 0; x < count; x++)
        {
            builder.AddTable([builder.AddVariable(2)], [draw(), draw()]);
            foreach (var y in Enumerable.Range(0, x).Where(_ => random.Next(3) > 0))
                builder.AddTable([y, x], [draw(), draw(), draw(), random.Next(30) == 0 ? Cost.Forbidden : draw()]);
        }

        return builder.Build();
    }

    /// <summary>
    /// Items that cost their weight if left out, with conflicts between their ways of being taken, and perhaps a resource.
    /// </summary>
    public static Network Packing(int seed, bool hasResource)
    {
        var (random, builder, draw) = Start("packing", seed);
        var ways = Enumerable.Range(0, random.Next(4, 8)).Select(_ => random.Next(1, 3)).ToArray();
        for (var x = 0; x < ways.Length; x++)
        {
            builder.AddSparseTable([builder.AddVariable(ways[x] + 1)], 0, [([ways[x]], 1 + draw())]);
            for (var y = 0; y < x; y++)
                builder.AddSparseTable(
                    [y, x],
                    0,
                    Enumeration.Tuples([ways[y], ways[x]]).Where(_ => random.Next(3) == 0).Select(t => (t, Cost.Forbidden))
                );
        }

        var uses = Array.ConvertAll(ways, _ => random.Next(1, 5));
        if (hasResource)
            builder.Add(
                new Functions.Knapsack([.. Enumerable.Range(0, ways.Length)], (i, a) => a < ways[i] ? -uses[i] : 0, -random.Next(3, 8))
            );
        return builder.Build();
    }

    /// <summary>
    /// Clients whose values need gates: a Boolean for each facility, or one ceiling. They either keep apart, as radio links do, or have
    /// costs of their own.
    /// </summary>
    public static Network Gated(int seed, bool keepApart)
    {
        var (random, builder, draw) = Start("gated", seed);
        var (clients, facilities, slots, hasCeiling) = (
            random.Next(3, 5),
            3,
            keepApart ? random.Next(1, 3) : 1,
            keepApart && random.Next(4) == 0
        );
        var values = facilities * slots;
        for (var x = 0; x < clients; x++)
        {
            builder.AddTable(
                [builder.AddVariable(values)],
                [
                    .. Enumerable
                        .Range(0, values)
                        .Select(_ =>
                            random.Next(8) == 0 ? Cost.Forbidden
                            : keepApart ? 0
                            : draw()
                        ),
                ]
            );
            foreach (var (y, distance) in Enumerable.Range(0, keepApart ? x : 0).Select(y => (y, random.Next(-1, 2))))
                builder.AddSparseTable(
                    [y, x],
                    0,
                    Enumeration.Tuples([values, values]).Where(t => Math.Abs(t[0] - t[1]) <= distance).Select(t => (t, Cost.Forbidden))
                );
        }

        for (var facility = 0; facility < (hasCeiling ? 1 : facilities); facility++)
        {
            var (gate, price) = (builder.AddVariable(hasCeiling ? facilities : 2), 1 + draw());
            builder.AddTable([gate], hasCeiling ? [0, price, price + 1] : [0, price]);
            var forbidden = Enumeration
                .Tuples([values, hasCeiling ? facilities : 1])
                .Where(t => hasCeiling ? t[0] / slots > t[1] : t[0] / slots == facility);
            for (var x = 0; x < clients; x++)
                builder.AddSparseTable([x, gate], 0, forbidden.Select(t => (t, Cost.Forbidden)));
        }

        return builder.Build();
    }

    /// <summary>Each client can use two or three warehouses of five, which leaves the linear relaxation a gap.</summary>
    public static Network Warehouses(int seed)
    {
        var (random, builder, draw) = Start("warehouses", seed);
        for (var warehouse = 0; warehouse < 5; warehouse++)
            builder.AddTable([builder.AddVariable(2)], [0, warehouse == seed % 10 ? 0 : 1 + draw() + draw() + draw()]);
        for (var client = 0; client < 7; client++)
        {
            var near = RandomNetworks.Scope(random, 5, client == 0 ? 3 : 2);
            var x = builder.AddVariable(near.Length);
            builder.AddTable([x], Array.ConvertAll(near, _ => draw() / 8));
            foreach (var (a, warehouse) in near.Index())
                builder.AddSparseTable([x, warehouse], 0, [([a, 0], Cost.Forbidden)]);
        }

        return builder.Build();
    }

    /// <summary>
    /// Sets of which each element needs one, as tables and as sums, with either value for a chosen set. Soft clauses have any signs.
    /// </summary>
    public static Network Cover(int seed)
    {
        var (random, builder, draw) = Start("cover", seed);
        var chosen = Enumerable.Range(0, random.Next(6, 13)).Select(_ => random.Next(2)).ToArray();
        foreach (var on in chosen)
            builder.AddSparseTable([builder.AddVariable(2)], 0, [([random.Next(12) == 0 ? 1 - on : on], 1 + draw())]);
        for (var element = 0; element < 2 * chosen.Length; element++)
        {
            var sets = RandomNetworks.Scope(random, chosen.Length, random.Next(8) == 0 ? 2 : random.Next(3, 5));
            if (element % 6 == 0)
                builder.AddSparseTable(sets, 0, [(Array.ConvertAll(sets, _ => random.Next(2)), draw())]);
            else if (element % 6 == 1)
                builder.Add(new Functions.Knapsack(sets, (i, a) => a == chosen[sets[i]] ? 2 + i : 0, random.Next(1, 3)));
            else
                builder.AddSparseTable(sets, 0, [(Array.ConvertAll(sets, x => 1 - chosen[x]), Cost.Forbidden)]);
        }

        return builder.Build();
    }

    /// <summary>Hard and soft clauses too long for a table's propagator. Most of their variables have one value.</summary>
    public static Network LongClauses(int seed)
    {
        var (random, builder, draw) = Start("long-clauses", seed);
        var sizes = Enumerable.Range(0, 70).Select(x => x >= 6 ? 1 : random.Next(2, 4)).ToArray();
        foreach (var size in sizes)
            builder.AddFunction([builder.AddVariable(size)], values => values[0] == 0 ? 0 : draw());
        for (var clause = 0; clause < 6; clause++)
        {
            int[] scope = [.. RandomNetworks.Scope(random, 6, random.Next(1, 4)), .. Enumerable.Range(6, 64)];
            var tuple = Array.ConvertAll(scope, x => random.Next(3) == 0 ? random.Next(sizes[x]) : 0);
            builder.AddSparseTable(scope, 0, [(tuple, random.Next(2) == 0 ? Cost.Forbidden : draw())]);
        }

        return builder.Build();
    }

    private static (Random, NetworkBuilder, Func<long>) Start(string name, int seed)
    {
        var random = new Random(seed);
        var unit = new[] { 1, 1L << 24, 1L << 38, 1L << 53 }[seed % 4];
        return (random, new NetworkBuilder($"{name}-{seed}"), () => (unit * random.Next(6)) + random.Next(2));
    }
}
