using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>What a gap costs, under each metric.</summary>
internal static class Prices
{
    public static long Forbidding(long gap) => gap > 0 ? Cost.Forbidden : 0;

    public static Func<long, long> Linear(long weight) => gap => Cost.Multiply(weight, gap);

    /// <summary>Reads a metric and a cost.</summary>
    public static Func<long, long> Read(ArgumentReader read) =>
        (read.Choice("a metric", "hard", "lin", "quad"), read.Cost()) switch
        {
            ("hard", var weight) => gap => gap > 0 ? weight : 0,
            ("lin", var weight) => Linear(weight),
            (_, var weight) => gap => Cost.Multiply(weight, Cost.Multiply(gap, gap)),
        };

    /// <summary>The price of a count that should lie between two bounds.</summary>
    public static Func<long, long> Between(Func<long, long> price, long low, long high) => n => price(Comparison.Outside(n, low, high));
}
