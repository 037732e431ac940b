namespace MucWcsp;

/// <summary>Arithmetic on costs: non-negative 64-bit integers that saturate instead of overflowing.</summary>
public static class Cost
{
    /// <summary>The cost of a forbidden tuple, whatever the network's upper bound.</summary>
    public const long Forbidden = long.MaxValue;

    /// <summary>The sum of two costs, or <see cref="Forbidden"/> when it does not fit.</summary>
    public static long Add(long a, long b) => a > Forbidden - b ? Forbidden : a + b;

    internal static long Multiply(long a, long b) => Math.BigMul(a, b, out var low) == 0 && low >= 0 ? low : Forbidden;

    internal static long Sum(IEnumerable<long> costs) => costs.Aggregate(0L, Add);

    /// <summary>Turns a cost that reaches the upper bound <paramref name="top"/> into <see cref="Forbidden"/>.</summary>
    internal static long Cap(long cost, long top) => cost >= top ? Forbidden : cost;
}
