namespace MucWcsp.Functions;

/// <summary>Global functions that are made in code, with the keyword that a file would state them by, if there is one.</summary>
internal static class Globals
{
    public static CostFunction Sum(int[] scope, long[][] weights, Comparator comparator, long bound, long cost, bool perUnit)
    {
        if (weights.Aggregate(Int128.Abs(bound), (sum, row) => sum + row.Max(weight => Int128.Abs(weight))) > Limits.WeightSum)
            throw new LimitException($"the numbers of a linear constraint add up past the limit of {Limits.WeightSum}");
        return perUnit && cost < Cost.Forbidden
            ? new PricedSums(scope, [new((i, a) => weights[i][a], sum => Cost.Multiply(cost, Comparison.Gap(sum, comparator, bound)))])
            : new SumConstraint(scope, weights, [], comparator, bound, cost).Simplest();
    }

    public static AllDifferent AllDifferent(int[] scope, long cost) =>
        new(scope, n => Cost.Multiply(cost, Math.Max(0, n - 1)), pricesPairs: false) { Call = Call("salldiff", "var", cost, []) };

    public static PricedSums Cardinality(int[] scope, Cardinality[] bounds, long cost) =>
        new(
            scope,
            Array.ConvertAll(bounds, b => new PricedSum(PricedSum.Occurrences(b.Value), n =>
                Cost.Multiply(cost, Comparison.Outside(n, b.Low, b.High))
            ))
        )
        {
            Call = Call("wgcc", "lin", cost, [bounds.Length, .. bounds.SelectMany(b => (long[])[b.Value, b.Low, b.High])]),
        };

    public static Regular Automaton(int[] scope, long start, long[] ends, Transition[] transitions, long cost)
    {
        var states = 1 + transitions.SelectMany(t => (long[])[t.From, t.To]).Concat(ends).Append(start).Max();
        var rows = transitions.SelectMany(t => (long[])[t.From, t.Symbol, t.To]);
        return new(scope, [(start, 0)], Array.ConvertAll(ends, end => (end, 0L)), transitions, cost, Cost.Forbidden)
        {
            Call = Call("sregular", "var", cost, [states, 1, start, ends.Length, .. ends, transitions.Length, .. rows]),
        };
    }

    private static KeywordCall Call(string keyword, string metric, long cost, long[] numbers) =>
        new(keyword, [new(0, metric), new(cost, IsCost: true), .. numbers.Select(number => new Argument(number))]);
}
