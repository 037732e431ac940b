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
        foreach (var (i, network) in Enumerable.Range(0, 300).Select(seed => RandomNetworks.Mixed(seed)).Concat(keywords).Index())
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
}
