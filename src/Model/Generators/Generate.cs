namespace MucWcsp.Generators;

/// <summary>Seeded random networks. The same arguments always give the same network.</summary>
internal static class Generate
{
    /// <summary>The Max-CSP class ⟨n, d, e, t⟩: e distinct pairs of variables, each with t distinct tuples that cost one.</summary>
    public static Network MaxCsp(int variables, int values, int constraints, int tightness, int seed)
    {
        var random = new Random(seed);
        var builder = WithVariables($"maxcsp-{variables}-{values}-{constraints}-{tightness}-{seed}", variables, values);
        foreach (var (x, y) in Distinct(constraints, () => Pair(random, variables)))
            builder.AddSparseTable(
                [x, y],
                0,
                Distinct(tightness, () => (random.Next(values), random.Next(values))).Select(t => (new[] { t.Item1, t.Item2 }, 1L))
            );
        return builder.Build(constraints + 1L);
    }

    /// <summary>Distinct clauses of two literals, each negated with probability one half, and each costing one when false.</summary>
    public static Network Max2Sat(int variables, int clauses, int seed)
    {
        var random = new Random(seed);
        var builder = WithVariables($"max2sat-{variables}-{clauses}-{seed}", variables, 2);
        foreach (var ((x, y), signs) in Distinct(clauses, () => (Pair(random, variables), random.Next(4))))
            builder.AddSparseTable([x, y], 0, [([signs / 2, signs % 2], 1)]);
        return builder.Build(clauses + 1L);
    }

    /// <summary>
    /// Photographs along a track. A mono one takes any of three cameras and a stereo one the outer two; the last
    /// value leaves it out, at its weight. Close photographs cannot share a camera, and some triples overload the link.
    /// </summary>
    public static Network Spot(int photographs, int seed)
    {
        const int Reach = 24;
        long[] weights = [1, 1, 1, 2, 2, 5, 1000, 2000];
        var random = new Random(seed);
        var builder = new NetworkBuilder($"spot-{photographs}-{seed}");
        var cameras = new int[photographs][];
        long total = 0;
        for (var x = 0; x < photographs; x++)
        {
            cameras[x] = random.Next(5) < 3 ? [0b001, 0b010, 0b100] : [0b101];
            var weight = weights[random.Next(weights.Length)];
            total += weight;
            builder.AddSparseTable([builder.AddVariable(cameras[x].Length + 1)], 0, [([cameras[x].Length], weight)]);
            var near = Enumerable.Range(Math.Max(0, x - Reach), Math.Min(x, Reach)).ToLookup(y => random.Next(Reach) >= x - y);
            foreach (var y in near[true])
            {
                var clashes =
                    from a in cameras[y].Index()
                    from b in cameras[x].Index()
                    where (a.Item & b.Item) != 0
                    select new[] { a.Index, b.Index };
                builder.AddSparseTable([y, x], 0, clashes.Select(tuple => (tuple, Cost.Forbidden)));
            }

            foreach (var pair in near[false].Chunk(2).Where(pair => pair.Length == 2 && random.Next(2) == 0))
                builder.AddSparseTable(
                    [.. pair, x],
                    0,
                    [([.. pair.Append(x).Select(y => random.Next(cameras[y].Length))], Cost.Forbidden)]
                );
        }

        return builder.Build(total + 1);
    }

    /// <summary>
    /// Duplex radio links along a line. A value is a pair of frequencies a fixed distance apart, one for each
    /// direction. Close links must keep their frequencies apart, or pay a weight from one of four priority classes.
    /// </summary>
    public static Network Celar(int links, int values, int seed)
    {
        const int Reach = 10;
        var channels = (values + 1) / 2;
        var duplex = channels + 4;
        var random = new Random(seed);
        var builder = WithVariables($"celar-{links}-{values}-{seed}", links, values);
        int Frequency(int value, int direction) => (value % channels) + ((value < channels ? direction : 1 - direction) * duplex);
        long total = 0;
        for (var x = 0; x < links; x++)
        {
            for (var y = Math.Max(0, x - Reach); y < x; y++)
            {
                for (var directions = 0; directions < 4; directions++)
                {
                    if (random.Next(2 * Reach) < Reach - 3 + x - y)
                        continue;
                    var (distance, weight) = (1 + random.Next(1 + (2 * channels / 3)), (long)Math.Pow(10, random.Next(4)));
                    total += weight;
                    var costs = Enumerable
                        .Range(0, values * values)
                        .Select(t =>
                            Math.Abs(Frequency(t / values, directions / 2) - Frequency(t % values, directions % 2)) > distance ? 0 : weight
                        );
                    builder.AddTable([y, x], [.. costs]);
                }
            }
        }

        return builder.Build(total + 1);
    }

    private static NetworkBuilder WithVariables(string name, int variables, int values)
    {
        var builder = new NetworkBuilder(name);
        for (var x = 0; x < variables; x++)
            builder.AddVariable(values);
        return builder;
    }

    private static (int, int) Pair(Random random, int variables)
    {
        var (x, y) = (random.Next(variables), random.Next(variables - 1));
        return y < x ? (y, x) : (x, y + 1);
    }

    private static List<T> Distinct<T>(int count, Func<T> draw)
    {
        HashSet<T> seen = [];
        List<T> drawn = [];
        while (drawn.Count < count)
            if (draw() is var item && seen.Add(item))
                drawn.Add(item);
        return drawn;
    }
}
