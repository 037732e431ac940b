namespace MucWcsp.Valuations;

/// <summary>The possibilistic structure, dual to the fuzzy one: only the worst cost counts.</summary>
internal sealed class WorstCost : IValuationStructure<long>
{
    public long Bottom => 0;

    public long Top => Cost.Forbidden;

    public int Compare(long x, long y) => x.CompareTo(y);

    public long Combine(long a, long b) => Math.Max(a, b);

    public long Difference(long b, long a) => b;
}

/// <summary>Multisets of costs, compared from the worst down. Counts may be negative below the worst cost, which makes it fair.</summary>
internal sealed class Lexicographic : IValuationStructure<CostProfile>
{
    public CostProfile Bottom => CostProfile.Empty;

    public CostProfile Top => CostProfile.Forbidden;

    public int Compare(CostProfile? x, CostProfile? y) => CostProfile.Compare(x!, y!);

    public CostProfile Combine(CostProfile a, CostProfile b) => a.IsForbidden || b.IsForbidden ? Top : a.Plus(b, 1);

    public CostProfile Difference(CostProfile b, CostProfile a) => b.IsForbidden ? Top : b.Plus(a, -1);
}
