using MucWcsp.Backends.Inference;

namespace MucWcsp.Tests;

public class ResolutionTests
{
    private const long Top = 12;

    [Fact]
    public void TheRuleKeepsEveryAssignmentsCost()
    {
        int[] sizes = [3, 2, 3, 70];
        var layout = new SignLayout([0, 1, 2, 3], sizes);
        var assignments = Enumeration.Tuples(sizes).ToList();
        var applied = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            SignedClause Draw() =>
                SignedClause.Against(
                    layout,
                    sizes.SelectMany(
                        (size, x) =>
                            x > 0 && random.Next(3) == 0
                                ? []
                                : Enumerable.Range(0, 1 + random.Next(size - 1)).Select(_ => (x, random.Next(size)))
                    ),
                    random.Next(3) == 0 ? Top : 1 + random.Next(6)
                );
            var (first, second) = (Draw(), Draw());
            if (!ResolutionRule.Applies(layout, 0, first.Signs, second.Signs))
                continue;
            List<long> Costs(List<SignedClause> clauses) =>
                assignments.ConvertAll(t => Math.Min(Top, clauses.Where(c => !c.IsSatisfiedBy(t)).Sum(c => c.Weight)));
            var before = Costs([first, second]);
            Assert.Equal(before, Costs([first, second, .. ResolutionRule.Apply(0, first, second, new Weights(Top))]));
            applied++;
        }

        Assert.InRange(applied, 50, 400);
    }

    [Fact]
    public void TheDerivedRulesKeepCostsAndGiveNcAcAndDac()
    {
        int[] sizes = [3, 2, 3, 3];
        HashSet<char> used = [];
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            List<long>? costs = null;
            DerivedRules rules = null!;
            List<long> Costs() =>
                [
                    .. Enumeration
                        .Tuples(sizes)
                        .Select(t =>
                            Math.Min(
                                Top,
                                rules.Empty + rules.Clauses.Where(c => c.Values.All(v => t[v.Variable] == v.Value)).Sum(c => c.Weight)
                            )
                        ),
                ];
            rules = new DerivedRules(sizes, new Weights(Top), step =>
            {
                used.Add(step[0]);
                Assert.Equal(costs, Costs());
            });
            for (var count = 0; count < 45; count++)
                rules.TryAdd(
                    [.. RandomNetworks.Scope(random, 4, 1 + Math.Min(1, random.Next(5))).Select(x => (x, random.Next(sizes[x])))],
                    random.Next(20) == 0 ? Top : 1
                );
            costs = Costs();
            IEnumerable<int> Values(int x) => Enumerable.Range(0, sizes[x]);
            var arcs = from x in Enumerable.Range(0, 4) from y in Enumerable.Range(0, 4) where x != y from a in Values(x) select (x, a, y);
            void AssertSupports() =>
                Assert.All(arcs, arc => Assert.Contains(Values(arc.y), b => rules.Binary(arc.x, arc.a, arc.y, b) == 0));

            rules.EnforceArcConsistency(() => { });
            AssertSupports();
            rules.EnforceDirectionalConsistency([3, 2, 1, 0], () => { });
            rules.EnforceNodeConsistency();
            if (costs.Min() == Top)
                continue;
            Assert.All(Enumerable.Range(0, 4), x => Assert.Contains(Values(x), a => rules.Unit(x, a) == 0));
            Assert.All(arcs.Where(arc => arc.x < arc.y), arc =>
                Assert.Contains(Values(arc.y), b => rules.Binary(arc.x, arc.a, arc.y, b) + rules.Unit(arc.y, b) == 0)
            );
        }

        Assert.Equal("1234", string.Concat(used.Order()));
    }

    [Fact]
    public void StepsGrowLinearlyAtFixedWidth()
    {
        foreach (
            var make in new Func<int, Network>[] { n => RandomNetworks.Tree(1, n, 4), n => RandomNetworks.Banded(1, n, 3, 3, hardness: 0) }
        )
        {
            long Steps(int n) =>
                Enumeration.AssertSolves(make(n), new() { Method = Method.Resolution }, Solver.Solve(make(n)).Cost).Statistics[
                    "resolutions"
                ];
            Assert.InRange((double)Steps(1000) / Steps(250), 3, 5.5);
        }
    }

    [Fact]
    public void PastItsMemoryBudgetItEndsWithABoundAndSaysWhy()
    {
        var network = RandomNetworks.Banded(1, 40, 4, 12, hardness: 0);
        var result = Solver.Solve(network, new() { Method = Method.Resolution, MemoryBudget = 1 << 20 });
        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.InRange(result.LowerBound, 1, result.Cost!.Value);
        Assert.Contains("memory budget", result.Message, StringComparison.Ordinal);
    }
}
