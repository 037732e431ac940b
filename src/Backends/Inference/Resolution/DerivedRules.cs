namespace MucWcsp.Backends.Inference;

/// <summary>
/// The paper's rules 1 to 4, on the clauses that one value or one pair of values falsifies. Each is applied at the
/// least weight of its premises. Together they give NC*, AC* and DAC before any saturation.
/// </summary>
internal sealed class DerivedRules(int[] sizes, Weights weights, Action<string> log)
{
    private readonly Dictionary<(int X, int A), long> _units = [];
    private readonly Dictionary<(int X, int A, int Y, int B), long> _binaries = [];
    private readonly SortedSet<(int X, int Y)> _pairs = [];

    /// <summary>The weight of the empty clause.</summary>
    public long Empty { get; private set; }

    public long Bytes => 96L * (_units.Count + _binaries.Count);

    public IEnumerable<((int Variable, int Value)[] Values, long Weight)> Clauses =>
        _units
            .Select(unit => (Values: new[] { unit.Key }, Weight: unit.Value))
            .Concat(
                _binaries.Select(binary =>
                    (Values: new[] { (binary.Key.X, binary.Key.A), (binary.Key.Y, binary.Key.B) }, Weight: binary.Value)
                )
            )
            .Where(clause => clause.Weight > 0);

    public long Unit(int x, int a) => _units.GetValueOrDefault((x, a));

    public long Binary(int x, int a, int y, int b) => _binaries.GetValueOrDefault(Key(x, a, y, b));

    /// <summary>Takes a clause, unless it is outside the rules' language.</summary>
    public bool TryAdd((int Variable, int Value)[] values, long weight)
    {
        switch (values)
        {
            case []:
                Empty = weights.Add(Empty, weight);
                return true;
            case [var (x, a)]:
                _units[(x, a)] = weights.Add(Unit(x, a), weight);
                return true;
            case [var (x, a), var (y, b)] when x != y:
                _pairs.Add((Math.Min(x, y), Math.Max(x, y)));
                _binaries[Key(x, a, y, b)] = weights.Add(Binary(x, a, y, b), weight);
                return true;
            default:
                return false;
        }
    }

    /// <summary>Rule 1.</summary>
    public void EnforceNodeConsistency()
    {
        foreach (var x in _units.Keys.Select(unit => unit.X).Distinct().ToList())
        {
            var weight = Values(x).Min(a => Unit(x, a));
            if (weight == 0)
                continue;
            foreach (var a in Values(x))
                UseUnit(x, a, weight);
            TryAdd([], weight);
            log($"1 {x} {weight}");
        }
    }

    /// <summary>Rule 2.</summary>
    public void EnforceArcConsistency(Action check)
    {
        foreach (var (x, y) in _pairs.SelectMany(pair => new[] { pair, (pair.Y, pair.X) }))
        {
            check();
            foreach (var j in Values(y))
            {
                if (Values(x).Any(i => Binary(x, i, y, j) == 0))
                    continue;
                var weight = Values(x).Min(i => Binary(x, i, y, j));
                foreach (var i in Values(x))
                    UseBinary(x, i, y, j, weight);
                TryAdd([(y, j)], weight);
                log($"2 {x} {y} {j} {weight}");
            }
        }
    }

    /// <summary>Rules 3 and 4. Costs flow from the variables of low rank, which are saturated first.</summary>
    public void EnforceDirectionalConsistency(int[] ranks, Action check)
    {
        foreach (
            var (x, y) in _pairs
                .Select(pair => ranks[pair.X] < ranks[pair.Y] ? pair : (X: pair.Y, Y: pair.X))
                .OrderBy(pair => ranks[pair.X])
                .ToList()
        )
        {
            foreach (var j in Values(y))
            {
                for (check(); Values(x).All(i => Binary(x, i, y, j) > 0 || Unit(x, i) > 0); check())
                    GiveFullSupport(x, y, j);
            }
        }
    }

    private static (int, int, int, int) Key(int x, int a, int y, int b) => x < y ? (x, a, y, b) : (y, b, x, a);

    private IEnumerable<int> Values(int x) => Enumerable.Range(0, sizes[x]);

    private void UseUnit(int x, int a, long weight) => _units[(x, a)] = weights.Use(Unit(x, a), weight);

    private void UseBinary(int x, int a, int y, int b, long weight) => _binaries[Key(x, a, y, b)] = weights.Use(Binary(x, a, y, b), weight);

    private void GiveFullSupport(int x, int y, int j)
    {
        var byBinary = Values(x).ToLookup(i => Binary(x, i, y, j) > 0);
        var others = Values(y).Where(b => b != j).ToArray();
        var isRule4 = Array.TrueForAll(others, b => Unit(y, b) > 0);
        var premises = byBinary[true].Select(i => Binary(x, i, y, j)).Concat(byBinary[false].Select(i => Unit(x, i)));
        var weight = premises.Concat(isRule4 ? others.Select(b => Unit(y, b)) : []).Min();
        var sign = new ulong[(sizes[x] + 63) / 64];
        foreach (var i in byBinary[true])
        {
            sign[i >> 6] |= 1UL << i;
            UseBinary(x, i, y, j, weight);
        }

        foreach (var i in byBinary[false])
        {
            UseUnit(x, i, weight);
            foreach (var b in others)
                TryAdd([(x, i), (y, b)], weight);
        }

        foreach (var b in isRule4 ? others : [])
            UseUnit(y, b, weight);
        TryAdd(isRule4 ? [] : [(y, j)], weight);
        log($"{(isRule4 ? 4 : 3)} {x} {y} {j} {SignedClause.Hex(sign)} {weight}");
    }
}
