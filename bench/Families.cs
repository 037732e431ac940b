namespace MucWcsp.Bench;

/// <summary>
/// Seeded networks of seventeen families that are not in field.tsv, each in two sizes. Those under held-out are there to confirm a tuning:
/// never profile or tune on them.
/// </summary>
internal sealed class Families(int seed)
{
    // Above every solution, and low enough for toulbar2.
    private const long Top = 10_000_000;

    private readonly Random _random = new(seed);
    private readonly NetworkBuilder _builder = new("drawn");

    private static (string Path, int Small, int Large, Action<Families, int> Draw)[] All =>
        [
            ("tuning/set-cover", 150, 400, (family, size) => family.SetCover(size, elements: size, 3, 9)),
            ("tuning/dense-cover", 1000, 4000, (family, size) => family.SetCover(size, size / 10, size / 25, size / 16)),
            ("tuning/quadratic-assignment", 10, 16, (family, size) => family.QuadraticAssignment(size)),
            ("tuning/stereo", 20, 50, (family, size) => family.Stereo(size)),
            ("tuning/spin-cube", 5, 8, (family, size) => family.SpinCube(size)),
            ("tuning/max3sat", 50, 120, (family, size) => family.Max3Sat(size)),
            ("tuning/latin-square", 6, 9, (family, size) => family.LatinSquare(size)),
            ("tuning/decoding", 120, 300, (family, size) => family.Decoding(size)),
            ("tuning/job-shop", 5, 8, (family, size) => family.JobShop(size)),
            ("held-out/dominating-set", 120, 300, (family, size) => family.DominatingSet(size)),
            ("held-out/clustering", 26, 60, (family, size) => family.Clustering(size)),
            ("held-out/arrangement", 11, 20, (family, size) => family.Arrangement(size)),
            ("held-out/bayesian", 80, 200, (family, size) => family.Bayesian(size)),
            ("held-out/queens", 18, 40, (family, size) => family.Queens(size)),
            ("held-out/still-life", 7, 11, (family, size) => family.StillLife(size)),
            ("held-out/timetable", 30, 80, (family, size) => family.Timetable(size)),
            ("held-out/min-ones", 150, 300, (family, size) => family.MinOnes(size)),
        ];

    public static void Write(string folder, int seed)
    {
        foreach (var (path, small, large, draw) in All)
        {
            foreach (var size in new[] { small, large })
            {
                var (family, file) = (new Families(seed + size), Path.Combine(folder, $"{path}-{size}.wcsp"));
                draw(family, size);
                Directory.CreateDirectory(Path.GetDirectoryName(file)!);
                NetworkFile.Save(family._builder.Build(Top), file, NetworkFormat.Wcsp);
            }
        }
    }

    private static IEnumerable<(int First, int Second)> Pairs(int count) =>
        Enumerable.Range(0, count).SelectMany(second => Enumerable.Range(0, second).Select(first => (first, second)));

    private void SetCover(int sets, int elements, int fewestSets, int mostSets)
    {
        AddVariables(sets, 2, (_, a) => a * _random.Next(10, 100));
        for (var element = 0; element < elements; element++)
            AddClause(Sample(_random.Next(fewestSets, mostSets), sets), _ => 0, Cost.Forbidden);
    }

    private void QuadraticAssignment(int size)
    {
        AddVariables(size, size);
        foreach (var (x, y) in Pairs(size))
        {
            var flow = Math.Max(0, _random.Next(-4, 10));
            AddPair(x, y, (a, b) => a == b ? Cost.Forbidden : flow * (Math.Abs((a / 4) - (b / 4)) + Math.Abs((a % 4) - (b % 4))));
        }
    }

    /// <summary>Noisy depths of patches, smoothed by a truncated linear cost.</summary>
    private void Stereo(int side)
    {
        const int Depths = 12;
        int Depth(int x) => ((x / side / 7 * 5) + (x % side / 6 * 3)) % Depths;
        AddVariables(side * side, Depths, (x, a) => (3 * Math.Min(4, Math.Abs(a - Depth(x)))) + _random.Next(50));
        for (var x = 0; x < side * side; x++)
            foreach (var y in new[] { x % side > 0 ? x - 1 : -1, x - side }.Where(y => y >= 0))
                AddPair(y, x, (a, b) => 5 * Math.Min(3, Math.Abs(a - b)));
    }

    private void SpinCube(int side)
    {
        AddVariables(side * side * side, 2);
        for (var x = 0; x < side * side * side; x++)
        {
            foreach (var step in new[] { 1, side, side * side })
            {
                var bond = _random.Next(-100, 101);
                AddPair(x, x + (x / step % side == side - 1 ? step - (side * step) : step), (a, b) => Math.Max(0, a == b ? bond : -bond));
            }
        }
    }

    private void Max3Sat(int variables)
    {
        AddVariables(variables, 2);
        for (var clause = 0; clause < 8 * variables; clause++)
            AddClause(Sample(3, variables), _ => _random.Next(2), _random.Next(1, 11));
    }

    private void LatinSquare(int side)
    {
        AddVariables(side * side, side, (_, _) => _random.Next(20));
        foreach (var (x, y) in Pairs(side * side))
            if (x / side == y / side || x % side == y % side)
                AddPair(x, y, (a, b) => a == b ? Cost.Forbidden : 0);
    }

    /// <summary>The likeliest word of a parity-check code with three checks on each bit, after a noisy channel.</summary>
    private void Decoding(int bits)
    {
        var heard = Enumerable.Range(0, bits).Select(_ => 100 + _random.Next(-115, 116) + _random.Next(-115, 116)).ToArray();
        var word = Enumerable.Range(0, bits).Select(_ => _random.Next(2)).ToArray();
        AddVariables(bits, 2, (x, a) => Math.Max(0, a == word[x] ? -heard[x] : heard[x]));
        foreach (var scope in Enumerable.Range(0, 3).SelectMany(_ => Sample(bits, bits).Chunk(6)))
            _builder.AddConstraint(scope, values => (values.Sum() + scope.Sum(x => word[x])) % 2 == 0);
    }

    /// <summary>Start times on three machines, for the least weighted tardiness.</summary>
    private void JobShop(int jobs)
    {
        const int Machines = 3;
        var lengths = Enumerable.Range(0, Machines * jobs).Select(_ => _random.Next(1, 7)).ToArray();
        var machines = Enumerable.Range(0, jobs).SelectMany(_ => Sample(Machines, Machines)).ToArray();
        var weights = Array.ConvertAll(lengths, _ => _random.Next(1, 6));
        AddVariables(lengths.Length, 7 * jobs, (x, a) => x % Machines == Machines - 1 ? weights[x] * Math.Max(0, a + lengths[x] - 10) : 0);
        foreach (var (x, y) in Pairs(lengths.Length))
        {
            if (y == x + 1 && y % Machines > 0)
                AddPair(x, y, (a, b) => a + lengths[x] <= b ? 0 : Cost.Forbidden);
            else if (machines[x] == machines[y])
                AddPair(x, y, (a, b) => a + lengths[x] <= b || b + lengths[y] <= a ? 0 : Cost.Forbidden);
        }
    }

    private void DominatingSet(int vertices)
    {
        AddVariables(vertices, 2, (_, a) => a * _random.Next(20, 71));
        var edges = Edges(2 * vertices, vertices);
        for (var x = 0; x < vertices; x++)
            AddClause([.. edges.Where(edge => edge.Contains(x)).SelectMany(edge => edge).Append(x).Distinct()], _ => 0, Cost.Forbidden);
    }

    /// <summary>Correlation clustering into five groups, a third of whose ties mislead.</summary>
    private void Clustering(int items)
    {
        AddVariables(items, 5);
        foreach (var edge in Edges(5 * items, items))
        {
            var (isAlike, weight) = (((edge[1] - edge[0]) % 5 == 0) ^ (_random.Next(3) == 0), _random.Next(1, 20));
            AddPair(edge[0], edge[1], (a, b) => a == b == isAlike ? 0 : weight);
        }
    }

    private void Arrangement(int vertices)
    {
        AddVariables(vertices, vertices);
        foreach (var (x, y) in Pairs(vertices))
        {
            var isEdge = _random.Next(vertices) < 4;
            AddPair(x, y, (a, b) => a == b ? Cost.Forbidden : isEdge ? Math.Abs(a - b) : 0);
        }
    }

    /// <summary>The most probable explanation where each node has three values and two parents.</summary>
    private void Bayesian(int nodes)
    {
        AddVariables(nodes, 3);
        for (var x = 2; x < nodes; x++)
        {
            var rows = Enumerable.Range(0, 27).Select(_ => -Math.Log(1 - _random.NextDouble())).Chunk(3);
            _builder.AddTable([.. Sample(2, x), x], [.. rows.SelectMany(row => row.Select(p => (long)(-1000 * Math.Log(p / row.Sum()))))]);
        }
    }

    private void Queens(int side)
    {
        AddVariables(side, side, (_, _) => _random.Next(side));
        foreach (var (x, y) in Pairs(side))
            AddPair(x, y, (a, b) => a == b || Math.Abs(a - b) == y - x ? Cost.Forbidden : 0);
    }

    /// <summary>The fewest dead cells in a stable pattern of Life on a square.</summary>
    private void StillLife(int side)
    {
        AddVariables(side * side, 2, (_, a) => 1 - a);
        for (var row = -1; row <= side; row++)
        {
            for (var column = -1; column <= side; column++)
            {
                int[] scope =
                [
                    .. Enumerable.Range(0, side * side).Where(x => Math.Abs((x / side) - row) <= 1 && Math.Abs((x % side) - column) <= 1),
                ];
                var own = Array.FindIndex(scope, x => x / side == row && x % side == column);
                _builder.AddConstraint(scope, cells => own >= 0 && cells[own] == 1 ? cells.Sum() is 3 or 4 : cells.Sum() != 3);
            }
        }
    }

    /// <summary>Exams that share students must not clash, and should lie apart.</summary>
    private void Timetable(int exams)
    {
        AddVariables(exams, 8, (_, _) => _random.Next(30));
        foreach (var edge in Edges(3 * exams, exams))
        {
            var students = _random.Next(1, 10);
            AddPair(edge[0], edge[1], (a, b) => a == b ? Cost.Forbidden : students * (8 >> Math.Abs(a - b)));
        }
    }

    private void MinOnes(int variables)
    {
        AddVariables(variables, 2, (_, a) => a);
        for (var clause = 0; clause < 3 * variables; clause++)
            AddClause(Sample(3, variables), _ => _random.Next(2), Cost.Forbidden);
    }

    private int[] Sample(int count, int among)
    {
        var all = Enumerable.Range(0, among).ToArray();
        _random.Shuffle(all);
        return all[..count];
    }

    private int[][] Edges(int count, int vertices)
    {
        var pairs = Pairs(vertices).ToArray();
        return Array.ConvertAll(Sample(count, pairs.Length), i => new[] { pairs[i].First, pairs[i].Second });
    }

    private void AddVariables(int count, int size, Func<int, int, long>? cost = null)
    {
        for (var x = 0; x < count; x++)
        {
            _builder.AddVariable(size);
            if (cost is not null)
                _builder.AddTable([x], [.. Enumerable.Range(0, size).Select(a => cost(x, a))]);
        }
    }

    private void AddPair(int x, int y, Func<int, int, long> cost) => _builder.AddFunction([x, y], values => cost(values[0], values[1]));

    private void AddClause(int[] scope, Converter<int, int> falseValue, long cost) =>
        _builder.AddSparseTable(scope, 0, [(Array.ConvertAll(scope, falseValue), cost)]);
}
