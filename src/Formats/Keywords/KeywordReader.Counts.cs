using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords that price counts and sums.</summary>
internal sealed partial class KeywordReader
{
    private CostFunction ReadCount(string keyword) =>
        keyword switch
        {
            "salldiff" or "salldiffdp" => ReadSoftAllDifferent(),
            "walldiff" or "walldifferent" => AllDifferentAt(Price()),
            "sgcc" or "sgccdp" => ReadSoftCardinality(keyword),
            "wgcc" => new PricedSums(scope, Cardinalities(Price(), Bounds(), _ => true)),
            "ssame" => ReadSoftSame(),
            "wsame" => new PricedSums(scope, SameHalves(Price())),
            "wsamegcc" => ReadSameCardinality(),
            "samong" or "samongdp" => ReadSoftAmong(),
            "wamong" => Among(Price(), Values(), Bound(), Bound()),
            "woverlap" => ReadOverlap(),
            "wsum" => new PricedSums(scope, [new((_, a) => a, Compared(Price(), ReadComparator(), _read.Integer("a right-hand side")))]),
            "wvaramong" => ReadVariableAmong(),
            _ => AgainstLast(Price(), a => a, ReadComparator()),
        };

    private static Func<long, long> Linear(long weight) => gap => Cost.Multiply(weight, gap);

    private static Func<long, long> Compared(Func<long, long> price, Comparator comparator, long k) =>
        sum => price(Comparison.Gap(sum, comparator, k));

    private static IEnumerable<PricedSum> Cardinalities(Func<long, long> price, Cardinality[] bounds, Func<int, bool> counts) =>
        bounds.Select(b => new PricedSum((i, a) => a == b.Value && counts(i) ? 1 : 0, n => price(Comparison.Outside(n, b.Low, b.High))));

    /// <summary>Reads a metric and a cost, and returns the price of a gap.</summary>
    private Func<long, long> Price() =>
        (_read.Choice("a metric", "hard", "lin", "quad"), _read.Cost()) switch
        {
            ("hard", var weight) => gap => gap > 0 ? weight : 0,
            ("lin", var weight) => Linear(weight),
            (_, var weight) => gap => Cost.Multiply(weight, Cost.Multiply(gap, gap)),
        };

    private long Bound() => _read.Integer("a bound on a count", 0, int.MaxValue);

    private Cardinality Cardinality() => new(Value(), Bound(), Bound());

    private Cardinality[] Bounds() => _read.Counted("values", Cardinality);

    private Comparator ReadComparator() => ComparatorOf(_read.Choice("a comparator", "==", "!=", "<", "<=", ">", ">="));

    private int Half() =>
        scope.Length % 2 == 0
            ? scope.Length / 2
            : throw source.Error($"expected a scope of two equal halves, found {scope.Length} variables");

    private AllDifferent AllDifferentAt(Func<long, long> price) => new(scope, n => price(Math.Max(0, n - 1)), pricesPairs: false);

    private AllDifferent ReadSoftAllDifferent()
    {
        var (metric, price) = (_read.Choice("a metric", "var", "dec", "decbi"), Linear(_read.Cost()));
        return metric == "var" ? AllDifferentAt(price) : new(scope, n => price(n * (n - 1) / 2), pricesPairs: true);
    }

    private CostFunction ReadSoftCardinality(string keyword)
    {
        var (metric, weight) = (_read.Choice("a metric", "var", "dec", "wdec"), _read.Cost());
        if (metric == "var" && keyword == "sgcc")
            return new VariableCardinality(scope, Bounds(), weight);
        if (metric != "wdec")
            return new PricedSums(scope, Cardinalities(Linear(weight), Bounds(), _ => true));
        return new PricedSums(scope, _read.Counted("values", () =>
            {
                var ((value, low, high), shortage, excess) = (Cardinality(), Linear(_read.Cost()), Linear(_read.Cost()));
                return new PricedSum(PricedSum.Occurrences(value), n =>
                    Cost.Add(shortage(Math.Max(0, low - n)), excess(Math.Max(0, n - high)))
                );
            }));
    }

    /// <summary>For each value, the price of how much more often it stands on the positive side than on the negative one.</summary>
    private IEnumerable<PricedSum> Differences(Func<int, int> side, Func<long, long> price) =>
        Enumerable.Range(0, _sizes.Max()).Select(value => new PricedSum((i, a) => a == value ? side(i) : 0, price));

    private IEnumerable<PricedSum> SameHalves(Func<long, long> price)
    {
        var half = Half();
        return Differences(i => i < half ? 1 : -1, difference => price(Math.Abs(difference)));
    }

    private PricedSums ReadSoftSame()
    {
        var price = Linear(_read.Cost());
        var length = _read.Integer("the size of the first list", 0, scope.Length);
        _read.Integer("a second list of the same size", length, length);
        var sides = new int[scope.Length];
        for (var i = 0; i < 2 * length; i++)
            sides[Position()] += i < length ? 1 : -1;

        // The lists are equally long, so the surpluses make up half of all differences.
        return new PricedSums(scope, Differences(i => sides[i], difference => price(Math.Max(0, difference))));
    }

    private PricedSums ReadSameCardinality()
    {
        var (price, bounds, half) = (Price(), Bounds(), Half());
        return new(
            scope,
            SameHalves(price).Concat(Cardinalities(price, bounds, i => i < half)).Concat(Cardinalities(price, bounds, i => i >= half))
        );
    }

    private PricedSums Among(Func<long, long> price, HashSet<long> values, long low, long high) =>
        new(scope, [new((_, a) => values.Contains(a) ? 1 : 0, n => price(Comparison.Outside(n, low, high)))]);

    private PricedSums ReadSoftAmong()
    {
        _read.Choice("a metric", "var");
        var (price, low, high) = (Linear(_read.Cost()), Bound(), Bound());
        return Among(price, Values(), low, high);
    }

    private Overlap ReadOverlap()
    {
        Half();
        return new Overlap(scope, Compared(Price(), ReadComparator(), _read.Integer("a right-hand side")));
    }

    private PricedSums ReadVariableAmong()
    {
        var (price, values) = (Price(), Values());
        return AgainstLast(price, a => values.Contains(a) ? 1 : 0, Comparator.Equal);
    }

    private PricedSums AgainstLast(Func<long, long> price, Func<int, long> weight, Comparator comparator) =>
        new(scope, [new((i, a) => i < scope.Length - 1 ? weight(a) : -a, Compared(price, comparator, 0))]);
}
