using MucWcsp.Explanations;
using MucWcsp.Mucs;

namespace MucWcsp.Tests;

public class ExplanationTests
{
    [Fact]
    public void ExplanationsAreMinimalAndTrue()
    {
        HashSet<string> kinds = [];
        var keywords = Enumerable.Range(3, RandomKeywords.Families - 3).Select(seed => Scratch.Parse(RandomKeywords.Wcsp(seed)));
        using var scratch = new Scratch();
        var problems = Seeds.UpTo(160).Select(seed => RandomProblems.Any(seed % 2 == 0 ? 2 * seed : seed).Load(scratch));
        var mixed = Enumerable.Range(0, 300).Select(seed => RandomNetworks.Mixed(seed));
        foreach (var (i, network) in mixed.Concat(keywords).Concat(problems).Index())
        {
            var all = Enumeration.Tuples(network.Sizes).ToList();
            bool Holds(IEnumerable<CostCap> caps) =>
                all.Exists(t => caps.All(cap => network.Functions[cap.Function].CostIn(t) <= cap.Cost));
            void AssertMuc(List<CostCap> muc) =>
                Assert.True(!Holds(muc) && muc.TrueForAll(cap => Holds(muc.Where(other => other != cap))), network.Name);

            var explanation = new Explainer(network, new() { Threads = 1 }, default).Explain(
                i % 2 == 0 ? all.Find(t => network.Evaluate(t) < Cost.Forbidden) : null
            );
            if (explanation.Solution is null)
                kinds.Add(explanation.Conflict is null ? "bound" : "conflict");
            if (explanation.Conflict is { } conflict)
                AssertMuc(conflict);
            if (explanation.WithoutBound is { } free)
                Assert.False(free.Cost < network.UpperBound);
            Assert.Equal(
                explanation.Solution is null ? 0 : network.Evaluate(explanation.Solution),
                explanation.Payments.Sum(payment => payment.Cost)
            );
            foreach (var (function, cost, muc, better) in explanation.Payments)
            {
                kinds.Add(muc is null ? "better" : "muc");
                if (muc is null)
                {
                    Assert.True(
                        network.Functions[function].CostIn(better) < cost
                            && network.Evaluate(better!) < network.Evaluate(explanation.Solution!)
                    );
                    continue;
                }

                AssertMuc(muc);
                Assert.Contains(new CostCap(function, cost - 1), muc);
            }
        }

        Assert.Equal(["better", "bound", "conflict", "muc"], kinds.Order());
    }

    [Fact]
    public void EachFrequencyIsShownToBeNeededOrSpare()
    {
        using var scratch = new Scratch();
        HashSet<bool> kinds = [];
        foreach (var seed in Seeds.UpTo(60))
        {
            var network = RandomProblems.Celar(seed, PlanObjective.Order).Load(scratch);
            HashSet<string> Used(int[] plan) => [.. network.Variables.Select(x => x.ValueName(plan[x.Index]))];
            var all = Enumeration.Tuples(network.Sizes).ToList();
            if (all.FindLast(t => network.Evaluate(t) < Cost.Forbidden) is not { } given)
                continue;
            var payments = new Explainer(network, new() { Threads = 1 }, default).Explain(given).Payments;
            Assert.Equal(Used(given).Order(), payments.Select(payment => $"{payment.Label}").Order());
            foreach (var payment in payments)
            {
                bool Spares(int[] plan) => Used(plan).IsSubsetOf(Used(given)) && !Used(plan).Contains($"{payment.Label}");
                bool Holds(IEnumerable<CostCap> caps) =>
                    all.Exists(t => caps.All(cap => network.Functions[cap.Function].CostIn(t) == 0) && Spares(t));
                kinds.Add(payment.Muc is null);
                Assert.True(
                    payment.Muc is { } muc
                        ? !Holds(muc) && muc.TrueForAll(cap => Holds(muc.Where(other => other != cap)))
                        : Spares(payment.Better!) && network.Evaluate(payment.Better!) < Cost.Forbidden,
                    $"seed {seed}"
                );
            }
        }

        Assert.Equal(2, kinds.Count);
    }

    [Fact]
    public void WithoutTimeThePaymentsAreListedUnexplained()
    {
        var explainer = new Explainer(NetworkFile.Load(Paths.Data("figure3.wcsp")), new(), default) { ReasonTime = TimeSpan.Zero };
        Assert.Equal([new Payment(2, 10)], explainer.Explain([0, 1]).Payments);
    }
}
