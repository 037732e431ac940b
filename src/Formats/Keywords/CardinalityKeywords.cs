using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords that price how often each value occurs: all different, global cardinality and same.</summary>
internal static class CardinalityKeywords
{
    public static AllDifferent SoftAllDifferent(ArgumentReader read)
    {
        var (metric, price) = (read.Choice("a metric", "var", "dec", "decbi"), Prices.Linear(read.Cost()));
        return metric == "var" ? AllDifferentAt(read, price) : new(read.Scope, n => price(n * (n - 1) / 2), pricesPairs: true);
    }

    public static AllDifferent PricedAllDifferent(ArgumentReader read) => AllDifferentAt(read, Prices.Read(read));

    public static AllDifferent HardAllDifferent(ArgumentReader read)
    {
        read.Choice("a metric", "hard", "var", "dec", "decbi");
        read.ForbiddingCost("'salldiffkp' is always hard, so its cost must reach the bound; 'salldiff' is soft");
        return AllDifferentAt(read, Prices.Forbidding);
    }

    public static CostFunction AllDifferentExcept(ArgumentReader read)
    {
        HashSet<long> excepted = [.. read.Optional("excepted values", read.Value)];
        var deltas = Deltas(read, areKnown: excepted.Count == 0);
        var function = AllDifferentAt(read, Prices.Forbidding, excepted);
        if (deltas.Length == 0 || read.Sizes.Max() <= read.Scope.Length)
            return function;
        var unused = Array.ConvertAll(deltas, delta => new PricedSum(PricedSum.Occurrences(delta.Value), n => n == 0 ? delta.Cost : 0));
        return new FunctionSum(read.Scope, [function, new PricedSums(read.Scope, unused)]);
    }

    public static CostFunction SoftCardinality(ArgumentReader read, string keyword)
    {
        var metric = keyword == "sgcckp" ? read.Choice("a metric", "hard", "var", "dec") : read.Choice("a metric", "var", "dec", "wdec");
        var weight = read.Cost();
        if (metric == "var" && keyword == "sgcc")
            return new VariableCardinality(read.Scope, Bounds(read), weight);
        return new PricedSums(
            read.Scope,
            metric == "wdec" ? read.Counted("values", () => WeightedBounds(read)) : Cardinalities(Prices.Linear(weight), Bounds(read))
        );
    }

    public static PricedSums PricedCardinality(ArgumentReader read) => new(read.Scope, Cardinalities(Prices.Read(read), Bounds(read)));

    public static PricedSums HardCardinality(ArgumentReader read)
    {
        var bounds = Bounds(read);
        Deltas(read, areKnown: false);
        return new(read.Scope, Cardinalities(Prices.Forbidding, bounds));
    }

    public static PricedSums SoftSame(ArgumentReader read)
    {
        var price = Prices.Linear(read.Cost());
        var length = read.Integer("the size of the first list", 0, read.Scope.Length);
        read.Integer("a second list of the same size", length, length);
        var sides = new int[read.Scope.Length];
        for (var i = 0; i < 2 * length; i++)
            sides[read.Position()] += i < length ? 1 : -1;

        // The lists are equally long, so the surpluses make up half of all differences.
        return new(read.Scope, Differences(read, i => sides[i], difference => price(Math.Max(0, difference))));
    }

    public static PricedSums PricedSame(ArgumentReader read) => new(read.Scope, SameHalves(read, Prices.Read(read)));

    public static PricedSums SameCardinality(ArgumentReader read)
    {
        var (price, bounds, half) = (Prices.Read(read), Bounds(read), read.Half());
        return new(
            read.Scope,
            SameHalves(read, price).Concat(Cardinalities(price, bounds, end: half)).Concat(Cardinalities(price, bounds, first: half))
        );
    }

    private static AllDifferent AllDifferentAt(ArgumentReader read, Func<long, long> price, HashSet<long>? excepted = null) =>
        new(read.Scope, n => price(Math.Max(0, n - 1)), pricesPairs: false, excepted);

    /// <summary>What toulbar2's propagation left on each value, in a network that it saved. Those that are zero are dropped.</summary>
    private static (long Value, long Cost)[] Deltas(ArgumentReader read, bool areKnown)
    {
        HashSet<long> seen = [];
        var values = read.Sizes.Max();
        var deltas = read.Optional("delta costs", () =>
            {
                var (value, cost) = (read.Value(), read.Cost("a delta cost"));
                if (cost != 0 && !areKnown)
                    throw read.Error("a delta cost other than zero is read only for an 'alldiff' without excepted values");
                if (cost != 0 && (value >= values || !seen.Add(value)))
                    throw read.Error($"expected a delta cost for a value of the scope that has none yet, found one for {value}");
                return (Value: value, Cost: cost);
            });
        return Array.FindAll(deltas, delta => delta.Cost != 0);
    }

    private static Cardinality Cardinality(ArgumentReader read) => new(read.Value(), read.Bound(), read.Bound());

    private static Cardinality[] Bounds(ArgumentReader read) => read.Counted("values", () => Cardinality(read));

    private static PricedSum WeightedBounds(ArgumentReader read)
    {
        var ((value, low, high), shortage, excess) = (Cardinality(read), Prices.Linear(read.Cost()), Prices.Linear(read.Cost()));
        return new(PricedSum.Occurrences(value), n => Cost.Add(shortage(Math.Max(0, low - n)), excess(Math.Max(0, n - high))));
    }

    private static IEnumerable<PricedSum> Cardinalities(
        Func<long, long> price,
        Cardinality[] bounds,
        int first = 0,
        int end = int.MaxValue
    ) =>
        bounds.Select(b => new PricedSum((i, a) => a == b.Value && i >= first && i < end ? 1 : 0, Prices.Between(price, b.Low, b.High)));

    /// <summary>For each value, the price of how much more often it stands on the positive side than on the negative one.</summary>
    private static IEnumerable<PricedSum> Differences(ArgumentReader read, Func<int, int> side, Func<long, long> price) =>
        Enumerable.Range(0, read.Sizes.Max()).Select(value => new PricedSum((i, a) => a == value ? side(i) : 0, price));

    private static IEnumerable<PricedSum> SameHalves(ArgumentReader read, Func<long, long> price)
    {
        var half = read.Half();
        return Differences(read, i => i < half ? 1 : -1, difference => price(Math.Abs(difference)));
    }
}
