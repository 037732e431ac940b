using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords that price one count or sum: among, overlap and sum.</summary>
internal static class SumKeywords
{
    public static PricedSums SoftAmong(ArgumentReader read)
    {
        read.Choice("a metric", "var");
        var price = Prices.Between(Prices.Linear(read.Cost()), read.Bound(), read.Bound());
        return Among(read, read.Values(), price);
    }

    public static PricedSums PricedAmong(ArgumentReader read)
    {
        var (price, values) = (Prices.Read(read), read.Values());
        return Among(read, values, Prices.Between(price, read.Bound(), read.Bound()));
    }

    public static PricedSums VariableAmong(ArgumentReader read)
    {
        var (price, values) = (Prices.Read(read), read.Values());
        return AgainstLast(read.Scope, price, a => values.Contains(a) ? 1 : 0, Comparator.Equal);
    }

    public static Overlap Overlap(ArgumentReader read)
    {
        read.Half();
        return new(read.Scope, PricedComparison(read));
    }

    public static PricedSums Sum(ArgumentReader read) => new(read.Scope, [new((_, a) => a, PricedComparison(read))]);

    public static PricedSums VariableSum(ArgumentReader read) => AgainstLast(read.Scope, Prices.Read(read), a => a, ReadComparator(read));

    private static Comparator ReadComparator(ArgumentReader read) =>
        Comparison.Named(read.Choice("a comparator", "==", "!=", "<", "<=", ">", ">="));

    private static Func<long, long> PricedComparison(ArgumentReader read) =>
        Compared(Prices.Read(read), ReadComparator(read), read.Integer("a right-hand side"));

    private static Func<long, long> Compared(Func<long, long> price, Comparator comparator, long k) =>
        sum => price(Comparison.Gap(sum, comparator, k));

    private static PricedSums Among(ArgumentReader read, HashSet<long> values, Func<long, long> price) =>
        new(read.Scope, [new((_, a) => values.Contains(a) ? 1 : 0, price)]);

    private static PricedSums AgainstLast(int[] scope, Func<long, long> price, Func<int, long> weight, Comparator comparator) =>
        new(scope, [new((i, a) => i < scope.Length - 1 ? weight(a) : -a, Compared(price, comparator, 0))]);
}
