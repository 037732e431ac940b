using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Checks each level's definition with plain loops over the state's unary costs and deltas.</summary>
public class ConsistencyTests
{
    public static TheoryData<Consistency> Levels => [.. Enum.GetValues<Consistency>()];

    [Theory]
    [MemberData(nameof(Levels))]
    public void EnforcementKeepsCostsAndEstablishesTheDefinition(Consistency level)
    {
        var checks = 0;
        for (var seed = 0; seed < 500; seed++)
        {
            var network = RandomNetworks.Tables(
                seed % 10 == 0 ? RandomNetworks.Banded(seed, 3, 19, 2) : RandomNetworks.Mixed(seed, 5, 12, 4)
            );
            var compiled = CompiledNetwork.Create(network, network.Top, default, vectorize: seed % 3 > 0);
            var (state, random) = (compiled.NewState(level, default), new Random(seed));
            var top = Math.Min(network.Top, Cost.Add(Enumeration.Optimum(network), 1 + random.Next(30)));
            var remaining = Enumeration.Tuples(network.Sizes).Where(t => network.Evaluate(t) < top).ToList();
            for (; state.Propagate(top, reduce: false); checks++)
            {
                new Checker(network, compiled.Order, state, top).Check(level, remaining);
                if (state.SelectVariable(null) is not (var x and >= 0))
                    break;
                var decision = state.SelectDecision(x, split: false) is var first && random.Next(2) == 0 ? first : first.Opposite;

                // What is undone must leave no trace.
                var mark = state.Mark();
                state.Apply(decision.Opposite);
                state.Propagate(top, reduce: true);
                state.Undo(mark);
                state.Apply(decision);
                remaining.RemoveAll(t => t[x] == decision.Value != (decision.Branch == Branch.Assign));
            }

            Assert.True(remaining.Count == 0 || state.SelectVariable(null) < 0, $"seed {seed} lost a solution");
        }

        Assert.InRange(checks, 800, int.MaxValue);
    }

    [Theory]
    [InlineData(Consistency.Nc)]
    [InlineData(Consistency.Ac3)]
    [InlineData(Consistency.Edac)]
    public void ALadderIsSolvedByEliminationAlone(Consistency level)
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var (random, builder) = (new Random(seed), new NetworkBuilder());
            for (var x = 0; x < 8; x++)
                foreach (var y in new[] { builder.AddVariable(3) - 2, x % 2 == 1 ? x - 1 : -1 }.Where(y => y >= 0))
                    builder.AddFunction([y, x], _ => random.Next(20));
            var network = RandomNetworks.Tables(builder.Build());
            var (state, values) = (CompiledNetwork.Create(network, 1000, default).NewState(level, default), new int[8]);
            Assert.True(state.Propagate(1000, reduce: true));
            Assert.Equal((-1, Enumeration.Optimum(network)), (state.SelectVariable(null), state.LowerBound));
            state.ReadSolution(values);
            Assert.Equal(state.LowerBound, network.Evaluate(values));
        }
    }

    private sealed class Checker(TableNetwork network, int[] order, SearchState state, long top)
    {
        private readonly int[] _tables =
        [
            .. Enumerable.Range(0, network.Functions.Length).Where(f => network.Functions[f].Variables.Count(state.IsOpen) > 1),
        ];

        public void Check(Consistency level, List<int[]> solutions)
        {
            foreach (var t in solutions)
            {
                var total = t.Select((a, x) => state.IsOpen(x) ? Unary(x, a) : 0)
                    .Concat(_tables.Select(f => Cost(f, [.. Scope(f).Select(x => t[x])])));
                Assert.Equal(network.Evaluate(t), total.Aggregate((Int128)state.LowerBound, (sum, cost) => sum + cost));
            }

            foreach (var x in order.Where(state.IsOpen))
            {
                Assert.All(Live(x), a => Assert.True(state.LowerBound + Unary(x, a) < top));
                if (level is not (Consistency.Ac3 or Consistency.Ac2001))
                    Assert.Contains(Live(x), a => Unary(x, a) == 0);
                var tables = _tables.Where(f => Scope(f).Contains(x)).ToList();
                foreach (var (f, a) in from f in tables from a in Live(x) select (f, a))
                {
                    if (level is not (Consistency.Nc or Consistency.Dac))
                        Assert.True(IsSupported(f, x, a, []));
                    if (level >= Consistency.Dac && order.First(y => state.IsOpen(y) && Scope(f).Contains(y)) == x)
                        Assert.True(IsSupported(f, x, a, Scope(f)));
                }

                if (level == Consistency.Edac)
                    Assert.Contains(Live(x), a => Unary(x, a) == 0 && tables.TrueForAll(f => IsSupported(f, x, a, Providers(f, x))));
            }
        }

        /// <summary>
        /// A neighbour lends its unary costs to the binary function that it shares with x, or else to the first larger one.
        /// </summary>
        private IEnumerable<int> Providers(int f, int x) =>
            Scope(f).Where(y => network.FunctionsOn[x].Where(g => Scope(g).Contains(y)).MinBy(g => (Scope(g).Length > 2, g)) == f);

        private bool IsSupported(int f, int x, int a, IEnumerable<int> providers) =>
            Enumeration
                .Tuples(network.Functions[f].Table.Sizes)
                .Any(t =>
                    Scope(f)
                        .Zip(t)
                        .All(v =>
                            v.First == x
                                ? v.Second == a
                                : Live(v.First).Contains(v.Second) && (!providers.Contains(v.First) || Unary(v.First, v.Second) == 0)
                        )
                    && Cost(f, t) == 0
                );

        private int[] Scope(int f) => network.Functions[f].Variables;

        private IEnumerable<int> Live(int x) => Enumerable.Range(0, network.Sizes[x]).Where(a => state.UnaryCost(x, a) is not null);

        private Int128 Unary(int x, int a) => state.UnaryCost(x, a)!.Value;

        private Int128 Cost(int f, int[] tuple) => network.Functions[f].CostOf(tuple) - state.Moved(f, tuple);
    }
}
