namespace MucWcsp.Tests;

public class ValuationTests
{
    [Theory]
    [InlineData(Valuation.Max, Method.Auto)]
    [InlineData(Valuation.Max, Method.Bnb)]
    [InlineData(Valuation.Lex, Method.Auto)]
    [InlineData(Valuation.Lex, Method.Bnb)]
    public void MaxAndLexEqualEnumeration(Valuation valuation, Method method)
    {
        var keywords = Enumerable.Range(3, 2 * RandomKeywords.Families).Select(seed => Scratch.Parse(RandomKeywords.Wcsp(seed)));
        var manyLevels = Enumerable.Range(0, 10).Select(ManyLevels);
        foreach (
            var (i, network) in Enumerable
                .Range(0, 500)
                .Select(seed => RandomNetworks.Mixed(seed, 5, 12))
                .Concat(keywords)
                .Concat(manyLevels)
                .Index()
        )
        {
            long[] Sorted(IReadOnlyList<int> t) =>
                [.. network.Functions.Select(f => f.CostOf([.. f.Scope.Select(x => t[x])])).Append(0).OrderDescending()];
            var best = Enumeration
                .Tuples(network.Sizes)
                .Select(Sorted)
                .Where(costs => costs[0] < network.UpperBound)
                .Min(Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b)));
            var result = Solver.Solve(
                network,
                new()
                {
                    Method = method,
                    Valuation = valuation,
                    Consistency = (Consistency)(i % 8),
                    Threads = 1,
                }
            );
            Assert.Equal(
                (network.Name, best is null ? SolveStatus.Infeasible : SolveStatus.Optimal, best?[0]),
                (network.Name, result.Status, result.Cost)
            );
            if (best is null)
                continue;
            if (valuation == Valuation.Lex)
                Assert.Equal(best, Sorted(result.Assignment!));
            Assert.Equal(
                Sorted(result.Assignment!)[..^1],
                result.CostProfile!.SelectMany(level => Enumerable.Repeat(level.Cost, level.Count))
            );
        }
    }

    [Fact]
    public void AMethodThatCannotServeAValuationSaysSo() =>
        Assert.Contains(
            "auto or bnb",
            Assert
                .Throws<LimitException>(() => Solver.Solve(ManyLevels(0), new() { Method = Method.Gmr, Valuation = Valuation.Max }))
                .Message,
            StringComparison.Ordinal
        );

    /// <summary>Too many distinct costs to fit one weighted sum.</summary>
    private static Network ManyLevels(int seed)
    {
        var random = new Random(seed);
        var builder = new NetworkBuilder($"levels-{seed}");
        for (var x = 0; x < 5; x++)
            builder.AddVariable(3);
        for (var f = 0; f < 14; f++)
            builder.AddTable(RandomNetworks.Scope(random, 5, 2), [.. Enumerable.Range(0, 9).Select(_ => f == 0 ? 999L : random.Next(200))]);
        return builder.Build();
    }
}
