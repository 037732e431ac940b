namespace MucWcsp.Valuations;

/// <summary>How many functions stand at each positive cost, worst first.</summary>
internal sealed class CostProfile
{
    private CostProfile((long Cost, int Count)[] levels) => Levels = levels;

    public static CostProfile Empty { get; } = new([]);

    public static CostProfile Forbidden { get; } = new([(Cost.Forbidden, 1)]);

    public (long Cost, int Count)[] Levels { get; }

    public long Worst => Levels.Length == 0 ? 0 : Levels[0].Cost;

    public bool IsForbidden => Worst == Cost.Forbidden;

    public static CostProfile Of(long cost) => cost == 0 ? Empty : new([(cost, 1)]);

    public static CostProfile Of(Network network, int[] assignment)
    {
        var costs = network.Functions.Select(function => Cost.Cap(function.CostIn(assignment), network.UpperBound));
        var profile = new CostProfile([
            .. costs.Where(cost => cost > 0).CountBy(cost => cost).Select(g => (g.Key, g.Value)).OrderDescending(),
        ]);
        return profile.IsForbidden ? Forbidden : profile;
    }

    public static int Compare(CostProfile a, CostProfile b)
    {
        var i = a.Levels.AsSpan().CommonPrefixLength(b.Levels);
        var (x, y) = (a.At(i), b.At(i));
        return x.Cost == y.Cost ? x.Count.CompareTo(y.Count)
            : x.Cost > y.Cost ? Math.Sign(x.Count)
            : -Math.Sign(y.Count);
    }

    public CostProfile Plus(CostProfile other, int times)
    {
        if (other.Levels.Length == 0)
            return this;
        List<(long, int)> levels = [];
        for (int i = 0, j = 0; i < Levels.Length || j < other.Levels.Length;)
        {
            var cost = Math.Max(At(i).Cost, other.At(j).Cost);
            var count = (At(i).Cost == cost ? Levels[i++].Count : 0) + (other.At(j).Cost == cost ? times * other.Levels[j++].Count : 0);
            if (count != 0)
                levels.Add((cost, count));
        }

        return new([.. levels]);
    }

    private (long Cost, int Count) At(int i) => i < Levels.Length ? Levels[i] : default;
}
