using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>A linear constraint over the literals of its values.</summary>
internal static class LinearEncoding
{
    private const int LowBits = 31;

    /// <summary>The constraint holds when all of <paramref name="conditions"/> do.</summary>
    public static void Add(SatModel model, LinearConstraint linear, params int[] conditions)
    {
        if (linear.Uses.Sum(uses => uses.Sum(use => (double)use)) < Trust.LargestConstraint)
        {
            model.Require(Sum(model, linear, use => use), long.MinValue, linear.Capacity, conditions);
            return;
        }

        // Too large for one row, so the low halves carry into the high ones.
        const long Low = (1L << LowBits) - 1;
        var carry = model.NewInteger(0, linear.Uses.Length);
        model.Require(Sum(model, linear, use => use & Low).Add(carry, -(Low + 1)), long.MinValue, linear.Capacity & Low, conditions);
        model.Require(Sum(model, linear, use => use >> LowBits).Add(carry, 1), long.MinValue, linear.Capacity >> LowBits, conditions);
    }

    private static LinearSum Sum(SatModel model, LinearConstraint linear, Func<long, long> part)
    {
        var sum = new LinearSum();
        foreach (var (i, x) in linear.Variables.Index())
            foreach (var (a, takes) in model.Takes(x).Index())
                sum.Add(takes, part(linear.Uses[i][a]));
        return sum;
    }
}
