using MucWcsp.Backends;
using MucWcsp.Generators;
using MucWcsp.Layering;
using MucWcsp.Mucs;

namespace MucWcsp.Tests;

public class MethodTests
{
    [Theory]
    [InlineData(Method.Auto, Backend.CpSat, 1, 1000)]
    [InlineData(Method.Auto, Backend.CpSat, 2, 500)]
    [InlineData(Method.Complete, Backend.CpSat, 1, 1000)]
    [InlineData(Method.Complete, Backend.CpSatOnly, 2, 300)]
    [InlineData(Method.HittingSet, Backend.CpSat, 1, 500)]
    [InlineData(Method.HittingSet, Backend.CpSatOnly, 2, 200)]
    [InlineData(Method.Core, Backend.CpSat, 2, 1000)]
    [InlineData(Method.Edac, Backend.CpSat, 2, 500)]
    [InlineData(Method.Resolution, Backend.CpSat, 1, 1000)]
    public void CompleteMethodsEqualEnumeration(Method method, Backend backend, int threads, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
            Enumeration.AssertSolves(
                RandomNetworks.Mixed(seed, 6, 16),
                new()
                {
                    Method = method,
                    Backend = backend,
                    Threads = threads,
                }
            );
    }

    [Theory]
    [InlineData(Backend.CpSat, 600)]
    [InlineData(Backend.CpSatOnly, 200)]
    public void TheSearchWithoutMucsEqualsEnumeration(Backend backend, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
            Enumeration.AssertSolves(RandomNetworks.Mixed(seed, 4, 5), new() { Method = Method.CompleteNoMuc, Backend = backend });
    }

    /// <summary>Without GMR and preprocessing in front, which settle most small networks.</summary>
    [Fact]
    public void TheMucSearchesAreCompleteByThemselves()
    {
        for (var seed = 0; seed < 600; seed++)
        {
            var network = RandomNetworks.Tables(RandomNetworks.Mixed(seed, 6, 14));
            if (network.Functions.Any(f => f.Table.Min() >= network.Top))
                continue;
            using var part = new Subproblem(network, new Statistics(), null, default);
            var oracle = FrontOracle.Create(part, new(), isGreedy: false);
            part.Run(() =>
                Assert.True(
                    seed % 3 > 0 ? new CompleteSearch(oracle).Run(long.MaxValue) : new HittingSetSearch(oracle, 0).Run(long.MaxValue)
                )
            );
            Assert.Equal((seed, Enumeration.Optimum(network), true), (seed, part.Cost, part.IsSolved));
        }
    }

    [Theory]
    [MemberData(nameof(ConsistencyTests.Levels), MemberType = typeof(ConsistencyTests))]
    public void EveryConsistencyEqualsEnumeration(Consistency level)
    {
        for (var seed = 0; seed < 400; seed++)
            foreach (var search in Enum.GetValues<SearchStrategy>())
                Enumeration.AssertSolves(
                    RandomNetworks.Mixed(seed, 6, 16),
                    new()
                    {
                        Method = Method.Bnb,
                        Consistency = level,
                        Search = search,
                        Threads = 1,
                    }
                );
    }

    /// <summary>Too large to enumerate, and large enough for the decompositions and for more than one engine to get a turn.</summary>
    [Fact]
    public void CompleteMethodsAgreeOnMiddlingNetworks()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var network = (seed % 5) switch
            {
                0 => RandomNetworks.Banded(seed, 45, 3, 4, ternary: true, hardness: 0.01),
                1 => RandomNetworks.Banded(seed, 36, 5, 6, hardness: 0.05),
                2 => Generate.Celar(10, 16, seed),
                3 => Generate.MaxCsp(40, 6, 75, 24, seed),
                _ => Generate.Spot(50, seed),
            };
            SolverOptions[] options =
            [
                new() { Threads = 1 + (seed % 2) },
                new() { Method = seed % 5 == 4 ? Method.Core : Method.Auto, Threads = 1 },
                new() { Method = Method.Edac, Threads = 2 - (seed % 2) },
                new()
                {
                    Method = Method.Bnb,
                    Consistency = Consistency.Fdac,
                    Threads = 1,
                },
            ];
            var results = options.Select(each => Solver.Solve(network, each)).Select(result => (seed, result.Status, result.Cost));
            Assert.Contains(Assert.Single(results.Distinct()).Status, new[] { SolveStatus.Optimal, SolveStatus.Infeasible });
        }
    }

    [Fact]
    public void DacSolvesTreesWithoutBacktracking()
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var result = Solver.Solve(
                RandomNetworks.Tree(seed, 60, 5),
                new()
                {
                    Method = Method.Bnb,
                    Consistency = Consistency.Dac,
                    Search = SearchStrategy.Dfs,
                }
            );
            Assert.Equal((SolveStatus.Optimal, 0, result.Cost), (result.Status, result.Statistics["backtracks"], result.RootLowerBound));
        }
    }

    [Theory]
    [InlineData(Backend.CpSat, 1000)]
    [InlineData(Backend.CpSatOnly, 200)]
    public void GmrIsSoundAndFindsASolutionWhenTheBoundIsLoose(Backend backend, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var network = RandomNetworks.Mixed(seed, 6, 16);
            var (result, optimum) = (Solver.Solve(network, new() { Method = Method.Gmr, Backend = backend }), Enumeration.Optimum(network));
            Enumeration.AssertSound(network, result, optimum);
            if (network.UpperBound == Cost.Forbidden && optimum < 1L << 50)
                Assert.NotNull(result.Cost);
        }
    }

    [Fact]
    public void FrontsComeInOrderOfCostAndOnlyOnce()
    {
        var total = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var network = RandomNetworks.Tables(RandomNetworks.Mixed(seed, 4, 6));
            if (network.Functions.Any(f => f.Table.Min() >= network.Top))
                continue;
            using var part = new Subproblem(network, new Statistics(), null, default);
            List<Front> fronts = [];
            part.Run(() => CompleteSearchNoMuc.Run(FrontOracle.Create(part, new(), isGreedy: false), long.MaxValue, fronts.Add));
            Assert.Equal(fronts.Select(front => front.Cost).Order(), fronts.Select(front => front.Cost));
            Assert.Distinct(fronts);
            total += fronts.Count;
        }

        Assert.InRange(total, 600, int.MaxValue);
    }

    [Fact]
    public void Figure3CostsTen()
    {
        var network = NetworkFile.Load(Paths.Data("figure3.wcsp"));
        foreach (var method in Enum.GetValues<Method>().Where(method => method != Method.Gmr))
            Enumeration.AssertSolves(network, new() { Method = method }, 10);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AutoAgreesWithEdacWhereItsEnginesTakeTurns(int threads)
    {
        var turns = 0;
        for (var seed = 0; seed < 6; seed++)
        {
            var network = seed % 2 == 0 ? Generate.Celar(13, 12, seed) : Generate.MaxCsp(34, 6, 110, 16, seed);
            var optimum = Solver.Solve(network, new() { Method = Method.Edac, Threads = threads }).Cost;
            var result = Enumeration.AssertSolves(network, new() { Threads = threads, Seed = seed }, optimum);

            // Branch and bound opens, so a bound of its own after a neighbourhood means that it got another turn.
            turns += result.Statistics["neighbourhoods"] > 0 && result.Trace[^1].Engine != "lns" ? 1 : 0;
        }

        Assert.InRange(turns, 2, 6);
    }

    [Theory]
    [InlineData(Method.Complete)]
    [InlineData(Method.CompleteNoMuc)]
    public void AFullQueueEndsWithTheBoundsAndSaysWhy(Method method)
    {
        var result = Solver.Solve(Generate.MaxCsp(12, 4, 50, 9, 1), new() { Method = method, MemoryBudget = 20_000 });
        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.Contains("memory budget", result.Message, StringComparison.Ordinal);
    }
}
