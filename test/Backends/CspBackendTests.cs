using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Screen;
using MucWcsp.Generators;
using MucWcsp.Layering;
using MucWcsp.Mucs;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public class CspBackendTests
{
    [Theory]
    [InlineData(Backend.CpSat)]
    [InlineData(Backend.CpSatOnly)]
    public void AnswersAreRightAndEveryMucIsUnsatisfiableAndMinimal(Backend backend)
    {
        var mucs = 0;
        for (var seed = 0; seed < 800; seed++)
        {
            var network = RandomNetworks.Tables(seed % 4 == 0 ? Generate.MaxCsp(4, 10, 6, 70, seed) : RandomNetworks.Mixed(seed, 6, 12));
            if (network.Functions.Any(f => f.Table.Min() >= network.Top))
                continue;
            using var part = new Subproblem(network, new Statistics(), null, default);
            var oracle = FrontOracle.Create(part, new() { Backend = backend }, isGreedy: false);
            var (random, layered) = (new Random(seed), oracle.Network);
            var front = layered.Constraints.Aggregate(layered.Bottom, (f, w) =>
                random.Next(layered.Layers[w].Costs.Length) is var l and > 0 && seed % 4 > 0 ? layered.Raise(f, w, l) : f
            );
            var constraints = seed % 2 == 0 ? layered.ToCnAtMost(layered.Expand(front)) : layered.ToCnExactly(front);
            bool IsSatisfiable(IEnumerable<HardConstraint> set) =>
                Enumeration.Tuples(network.Sizes).Any(t => set.All(c => c.IsSatisfiedBy(t)));

            var (solution, core) = oracle.SolveCn(constraints);
            Assert.Equal((seed, IsSatisfiable(constraints)), (seed, solution is not null));
            Assert.True(solution is null || constraints.TrueForAll(c => c.IsSatisfiedBy(solution)));
            foreach (var muc in core is null ? [] : new[] { oracle.ExtractMuc(core)!, oracle.ExtractMuc(constraints)! })
            {
                Assert.False(IsSatisfiable(muc));
                Assert.All(muc, member => Assert.True(IsSatisfiable(muc.Where(c => c != member))));
                mucs++;
            }
        }

        Assert.InRange(mucs, 200, 1600);
    }

    /// <summary>Networks near the phase transition make the screen split domains, jump back and restart.</summary>
    [Fact]
    public void TheScreenAgreesWithCpSatOnHarderNetworks()
    {
        var satisfiable = 0;
        for (var seed = 0; seed < 40; seed++)
        {
            var network = RandomNetworks.Tables(Generate.MaxCsp(16, 12, 60, 70, seed));
            using var part = new Subproblem(network, new Statistics(), null, default);
            var constraints = new LayeredNetwork(network).ToCnAtMost(new int[network.Functions.Length]);
            var (cpSat, hint) = (new CpSatBackend(network.Sizes, 0, null, part), new int[16]);
            var (solution, core) = new Screen(network.Sizes, long.MaxValue, 20_000, default).Solve(constraints, hint);
            if (solution is null)
                Assert.NotNull(cpSat.Solve(core!, hint).Core);
            else
                Assert.Equal(0, network.Evaluate(solution));
            satisfiable += solution is null ? 0 : 1;
        }

        Assert.InRange(satisfiable, 3, 37);
    }

    [Fact]
    public void WhatTheScreenCannotSettleGoesToCpSat()
    {
        var network = RandomNetworks.Tables(Generate.MaxCsp(16, 12, 60, 80, 1));
        using var part = new Subproblem(network, new Statistics(), null, default);
        var screen = new Screen(network.Sizes, conflictBudget: 1, 1 << 20, default);
        var backend = new ScreenedBackend(screen, new CpSatBackend(network.Sizes, 0, null, part), part.Statistics);
        Assert.NotNull(backend.Solve(new LayeredNetwork(network).ToCnAtMost(new int[60]), new int[16]).Core);
        Assert.Equal((0, 1), (part.Statistics[Counter.ScreenCalls], part.Statistics[Counter.CpSatCalls]));
    }

    [Fact]
    public void WhatIsLearnedOnOneFrontServesTheNext()
    {
        var network = RandomNetworks.Tables(Generate.MaxCsp(24, 10, 120, 36, 1));
        var (screen, constraints) = (
            new Screen(network.Sizes, long.MaxValue, 1 << 20, default),
            new LayeredNetwork(network).ToCnAtMost(new int[120])
        );
        Assert.NotNull(screen.Solve(constraints, new int[24]).Core);
        var first = screen.Conflicts;
        Assert.NotNull(screen.Solve(constraints, new int[24]).Core);
        Assert.Equal((true, first), (first > 10, screen.Conflicts));
    }

    [Fact]
    public void TheScreenTakesDomainsOfAnySize()
    {
        var satisfiable = 0;
        foreach (var seed in Seeds.UpTo(60))
        {
            var random = new Random(seed);
            var builder = new NetworkBuilder();
            int[] sizes = [random.Next(60, 140), random.Next(60, 70), 3];
            Array.ForEach(sizes, size => builder.AddVariable(size));
            for (var count = 0; count < 4; count++)
            {
                var (scope, areAllowed) = (RandomNetworks.Scope(random, 3, random.Next(1, 4)), random.Next(3) > 0);
                var rows = Enumeration.Tuples(scope.Select(x => sizes[x])).Where(_ => random.Next(areAllowed ? 25 : 2) == 0);
                builder.AddSparseTable(scope, areAllowed ? 1 : 0, rows.Select(row => (row, areAllowed ? 0L : 1)));
            }

            var functions = builder.Build().Functions.Cast<TableFunction>();
            List<HardConstraint> constraints = [.. functions.Select((f, w) => new HardConstraint(w, 0, f, new HardTable(f.Table, 0, 0)))];
            var (solution, core) = new Screen(sizes, long.MaxValue, 1 << 20, default).Solve(constraints, new int[3]);
            if (solution is null)
                Assert.DoesNotContain(Enumeration.Tuples(sizes), tuple => core!.TrueForAll(c => c.IsSatisfiedBy(tuple)));
            else
                Assert.All(constraints, c => Assert.True(c.IsSatisfiedBy(solution)));
            satisfiable += solution is null ? 0 : 1;
        }

        Assert.InRange(satisfiable, 5, Seeds.UpTo(60).Count() - 5);
    }
}
