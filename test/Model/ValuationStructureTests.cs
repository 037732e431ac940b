using MucWcsp.Valuations;

namespace MucWcsp.Tests;

public class ValuationStructureTests
{
    [Fact]
    public void WorstCostIsFair() => AssertFair(new WorstCost(), [0, 1, 2, 7, Cost.Forbidden]);

    [Fact]
    public void ProfilesAreFair()
    {
        var (one, two, five) = (CostProfile.Of(1), CostProfile.Of(2), CostProfile.Of(5));
        AssertFair(
            new Lexicographic(),
            [CostProfile.Empty, one, one.Plus(one, 2), two.Plus(one, -1), two, two.Plus(one, 1), five, CostProfile.Forbidden]
        );
        Assert.True(CostProfile.Compare(one.Plus(one, 50), two) < 0);
    }

    private static void AssertFair<T>(IValuationStructure<T> s, T[] samples)
    {
        void Same(T a, T b) => Assert.Equal(0, s.Compare(a, b));
        foreach (var (a, b, c) in from a in samples from b in samples from c in samples select (a, b, c))
        {
            Assert.True(s.Compare(s.Bottom, a) <= 0 && s.Compare(a, s.Top) <= 0);
            Assert.Equal(Math.Sign(s.Compare(a, b)), -Math.Sign(s.Compare(b, a)));
            Same(a, s.Combine(a, s.Bottom));
            Same(s.Top, s.Combine(a, s.Top));
            Same(s.Combine(a, b), s.Combine(b, a));
            Same(s.Combine(s.Combine(a, b), c), s.Combine(a, s.Combine(b, c)));
            if (s.Compare(a, b) > 0)
                continue;
            Assert.True(s.Compare(s.Combine(a, c), s.Combine(b, c)) <= 0);
            Same(b, s.Combine(a, s.Difference(b, a)));
            Assert.True(s.Compare(s.Combine(a, c), b) != 0 || s.Compare(c, s.Difference(b, a)) <= 0);
        }

        for (var seed = 0; seed < 60; seed++)
            AssertConsistencies(s, samples, new Random(seed));
    }

    private static void AssertConsistencies<T>(IValuationStructure<T> s, T[] samples, Random random)
    {
        int[] sizes = [2, 2, 2, 2];
        var functions = Enumerable
            .Range(0, 6)
            .Select(_ => RandomNetworks.Scope(random, 4, 1 + random.Next(3)))
            .Select(scope => (scope, random.GetItems([s.Bottom, s.Bottom, .. samples.AsSpan()], 1 << scope.Length)));
        var original = new ValuedNetwork<T>(s, sizes, functions);
        T Entry(ValuedNetwork<T> n, int f, int[] t) => n.Tables[f][n.Scopes[f].Aggregate(0, (row, x) => (2 * row) + t[x])];
        T Unaries(ValuedNetwork<T> n, IEnumerable<int> scope, int[] t) =>
            scope.Aggregate(s.Bottom, (sum, x) => s.Combine(sum, n.Unary[x][t[x]]));
        T Total(ValuedNetwork<T> n, int[] t) =>
            Enumerable.Range(0, n.Tables.Length).Aggregate(Unaries(n, [0, 1, 2, 3], t), (sum, f) => s.Combine(sum, Entry(n, f, t)));
        var (gac, dac, all) = (original.Copy(), original.Copy(), Enumeration.Tuples(sizes).ToList());
        gac.EnforceArcConsistency([0, 1, 2, 3], default);
        dac.EnforceDirectionalConsistency(default);
        Assert.All(all, t =>
            Assert.Equal((0, 0), (s.Compare(Total(original, t), Total(gac, t)), s.Compare(Total(original, t), Total(dac, t))))
        );
        foreach (var (f, scope) in original.Scopes.Index())
        {
            Assert.All(all, t =>
                Assert.Equal(
                    0,
                    s.Compare(Entry(gac, f, t), s.Difference(s.Combine(Entry(gac, f, t), Unaries(gac, scope, t)), Unaries(gac, scope, t)))
                )
            );
            foreach (var (x, a) in from x in scope from a in Enumerable.Range(0, 2) select (x, a))
            {
                Assert.Contains(all, t => t[x] == a && s.Compare(gac.Unary[x][a], s.Combine(gac.Unary[x][a], Entry(gac, f, t))) == 0);
                if (scope.Length == 2 && x == scope.Min())
                    Assert.Contains(all, t =>
                        t[x] == a && s.Compare(dac.Unary[x][a], s.Combine(Unaries(dac, scope, t), Entry(dac, f, t))) == 0
                    );
            }
        }
    }
}
