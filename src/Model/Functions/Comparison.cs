namespace MucWcsp.Functions;

/// <summary>How far a number is from meeting a comparison.</summary>
internal static class Comparison
{
    public static Comparator Named(string word) =>
        word switch
        {
            "!=" => Comparator.NotEqual,
            "<" => Comparator.Less,
            "<=" => Comparator.LessOrEqual,
            ">" => Comparator.Greater,
            ">=" => Comparator.GreaterOrEqual,
            _ => Comparator.Equal,
        };

    public static long Gap(long s, Comparator comparator, long k) =>
        comparator switch
        {
            Comparator.Equal => Math.Abs(s - k),
            Comparator.NotEqual => s == k ? 1 : 0,
            Comparator.Less => Math.Max(0, s - k + 1),
            Comparator.LessOrEqual => Math.Max(0, s - k),
            Comparator.Greater => Math.Max(0, k - s + 1),
            _ => Math.Max(0, k - s),
        };

    public static long Outside(long n, long low, long high) => Math.Max(0, Math.Max(low - n, n - high));
}
