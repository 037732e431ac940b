using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

/// <summary>Builds the function that a keyword and its parameters describe.</summary>
internal static class KeywordReader
{
    public static CostFunction Read(IArgumentSource source, Declarations declared, int[] scope)
    {
        var keyword = KeywordSchema.Known(source.Word("a keyword"), source.Error);
        var read = new ArgumentReader(source, declared, scope);
        var isArithmetic = keyword is ">=" or ">" or "<=" or "<" or "=" or "disj" or "sdisj";
        var function = isArithmetic ? Arithmetic(read, keyword) : Global(read, keyword);
        (function.Call, function.Offset) = (new KeywordCall(keyword, read.Recorded), read.Offset);
        return function;
    }

    private static CostFunction Arithmetic(ArgumentReader read, string keyword)
    {
        if (read.Scope.Length != 2)
            throw read.Error($"expected two variables for '{keyword}', found {read.Scope.Length}");
        if (keyword == "disj")
            return new Disjunction(read.Scope, read.Integer("cstx"), read.Integer("csty"), read.Cost());
        if (keyword != "sdisj")
        {
            var constant = read.Integer("a constant");
            return new SoftComparison(read.Scope, Comparison.Named(keyword), constant, read.Tolerance("delta", constant));
        }

        var (lengthX, lengthY) = (read.Integer("cstx"), read.Integer("csty"));
        var (limitX, limitY) = (read.Integer("xinfty"), read.Integer("yinfty"));
        return new OptionalDisjunction(read.Scope, new(lengthX, limitX, read.Cost()), new(lengthY, limitY, read.Cost()));
    }

    private static CostFunction Global(ArgumentReader read, string keyword)
    {
        if (read.Sizes.Length == 0)
            throw read.Error($"expected variables for '{keyword}', found an empty scope");
        return keyword switch
        {
            "salldiff" or "salldiffdp" => CardinalityKeywords.SoftAllDifferent(read),
            "walldiff" or "walldifferent" => CardinalityKeywords.PricedAllDifferent(read),
            "salldiffkp" => CardinalityKeywords.HardAllDifferent(read),
            "alldiff" => CardinalityKeywords.AllDifferentExcept(read),
            "sgcc" or "sgccdp" or "sgcckp" => CardinalityKeywords.SoftCardinality(read, keyword),
            "wgcc" => CardinalityKeywords.PricedCardinality(read),
            "gcc" => CardinalityKeywords.HardCardinality(read),
            "ssame" => CardinalityKeywords.SoftSame(read),
            "wsame" => CardinalityKeywords.PricedSame(read),
            "wsamegcc" => CardinalityKeywords.SameCardinality(read),
            "samong" or "samongdp" => SumKeywords.SoftAmong(read),
            "wamong" => SumKeywords.PricedAmong(read),
            "wvaramong" => SumKeywords.VariableAmong(read),
            "woverlap" => SumKeywords.Overlap(read),
            "wsum" => SumKeywords.Sum(read),
            "wvarsum" => SumKeywords.VariableSum(read),
            "knapsack" => LinearKeywords.ByCoefficients(read),
            "knapsackp" => LinearKeywords.ByValues(read),
            "knapsackv" => LinearKeywords.ByTriplets(read),
            "knapsackc" => LinearKeywords.WithConflicts(read),
            "clique" => LinearKeywords.Clique(read),
            "wdiverse" or "whdiverse" or "wtdiverse" => LinearKeywords.Diverse(read),
            "sregular" or "sregulardp" => LanguageKeywords.SoftRegular(read),
            "wregular" => LanguageKeywords.WeightedRegular(read),
            "sgrammar" or "sgrammardp" => LanguageKeywords.Grammar(read),
            "max" or "smaxdp" => Maximum(read),
            "wcsp" => NetworkKeyword.Read(read),
            _ => new SpanningTree(read.Scope),
        };
    }

    private static Maximum Maximum(ArgumentReader read)
    {
        var defaultCost = read.Cost("a default cost");
        Dictionary<(int, long), long> costs = [];
        read.Counted("tuples", () => costs[(read.Position(), read.Value())] = read.Cost());
        return new Maximum(read.Scope, (i, a) => costs.GetValueOrDefault((i, a), defaultCost));
    }
}
