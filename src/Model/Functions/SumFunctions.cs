using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>A sum over the scope, with a weight for each position and value, and the price of each total.</summary>
internal sealed record PricedSum(Func<int, int, long> Weight, Func<long, long> Price)
{
    public static Func<int, int, long> Occurrences(long value) => (_, a) => a == value ? 1 : 0;

    public static Term[] Terms(Decomposer into, int[] scope, Func<int, int, long> weight) =>
        [.. scope.Select((x, i) => into.Weigh(x, a => weight(i, a))).Where(term => term.Weights.AsSpan().ContainsAnyExcept(0))];

    public static long Total(ReadOnlySpan<int> tuple, Func<int, int, long> weight)
    {
        long total = 0;
        for (var i = 0; i < tuple.Length; i++)
            total += weight(i, tuple[i]);
        return total;
    }
}

/// <summary>The family of among, cardinality, same and sum: the prices of some counts or sums, added up.</summary>
internal sealed class PricedSums(int[] scope, IEnumerable<PricedSum> sums) : CostFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        long cost = 0;
        foreach (var sum in sums)
            cost = Cost.Add(cost, sum.Price(PricedSum.Total(tuple, sum.Weight)));
        return cost;
    }

    internal override void Decompose(Decomposer into)
    {
        foreach (var sum in sums)
            into.Price(PricedSum.Terms(into, Variables, sum.Weight), sum.Price);
    }
}

/// <summary>The family of knapsack, clique and diversity: a weighted sum must reach a capacity.</summary>
internal sealed class Knapsack(int[] scope, Func<int, int, long> weight, long capacity) : CostFunction(scope)
{
    public long Capacity => capacity;

    public long Weight(int position, int value) => weight(position, value);

    public override long CostOf(ReadOnlySpan<int> tuple) => PricedSum.Total(tuple, weight) >= capacity ? 0 : Cost.Forbidden;

    internal override void Decompose(Decomposer into) => into.AtLeast(capacity, PricedSum.Terms(into, Variables, weight));
}

/// <summary>Prices the number of positions at which the two halves of the scope hold the same non-zero value.</summary>
internal sealed class Overlap(int[] scope, Func<long, long> price) : CostFunction(scope)
{
    private int Half => Variables.Length / 2;

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        var count = 0;
        for (var i = 0; i < Half; i++)
            count += Overlaps(tuple[i], tuple[Half + i]);
        return price(count);
    }

    internal override void Decompose(Decomposer into)
    {
        var terms = new Term[Half];
        for (var i = 0; i < Half; i++)
        {
            terms[i] = Term.Times(1, into.NewVariable(2));
            into.Add([Variables[i], Variables[Half + i], terms[i].Variable], t => t[2] == Overlaps(t[0], t[1]) ? 0 : Cost.Forbidden);
        }

        into.Price(terms, price);
    }

    private static int Overlaps(int a, int b) => a == b && a != 0 ? 1 : 0;
}
