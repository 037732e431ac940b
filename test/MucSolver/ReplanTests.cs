using MucWcsp.Explanations;

namespace MucWcsp.Tests;

/// <summary>Fixes, starts and lists of solutions, against enumeration.</summary>
public class ReplanTests
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void AFixLeavesTheBestOfTheAssignmentsThatKeepIt()
    {
        foreach (var seed in Seeds.UpTo(240))
        {
            var (network, random) = (Any(seed), new Random(seed));
            var fixes = Enumerable.Range(0, 1 + (seed % 3)).Select(_ => AnyValue(network, random)).ToList();
            var narrowed = fixes.Aggregate(network, (n, f) => n.Fix(n.Variables[f.X].Name, n.Variables[f.X].ValueName(f.Value)));
            long? Optimum(IEnumerable<(int X, int Value)> kept) =>
                Solutions(network).Where(s => kept.All(f => s.Values[f.X] == f.Value)).Min(s => (long?)s.Cost);
            if (Enumeration.AssertSolves(narrowed, OneThread, Optimum(fixes)).Status != SolveStatus.Infeasible)
                continue;

            var blamed = new Explainer(narrowed, OneThread, default)
                .Explain(null)
                .Fixes.ConvertAll(f => fixes[f - network.Functions.Count]);
            Assert.Null(Optimum(blamed));
            if (Optimum([]) is not null)
                Assert.NotEmpty(blamed);
        }
    }

    [Fact]
    public void ALongIntervalCanBeFixed()
    {
        var network = Scratch.Parse("a 2 1000000000 1 100\n-1000000000 -1000000000\n2 0 1 -1 >= 5 0\n").Fix(1, 999_999_994);
        Assert.Equal([999_999_999, 999_999_994], Solver.Solve(network, OneThread).Assignment);
    }

    [Fact]
    public void AnyStartLeadsToTheOptimumAndAValidOneIsNeverLost()
    {
        var methods = Enum.GetValues<Method>();
        foreach (var seed in Seeds.UpTo(270))
        {
            var (network, random) = (Any(seed), new Random(seed));
            var options = OneThread with
            {
                Method = network.Functions.All(f => f is Tables.TableFunction) ? methods[seed % methods.Length] : Method.Auto,
            };
            var start = Array.ConvertAll(network.Sizes, size => random.Next(seed % 4 == 0 ? SolverOptions.Open : 0, size));
            if (options.Method != Method.Gmr)
                Enumeration.AssertSolves(network, options with { Start = start });
            if (Solutions(network) is not [_, ..] all)
                continue;
            var valid = all[random.Next(all.Count)];
            Assert.InRange(
                Solver.Solve(network, options with { Start = valid.Values, TimeLimit = TimeSpan.Zero }).Cost!.Value,
                0,
                valid.Cost
            );
            Assert.Equal(all[0].Values, Solver.Solve(network, options with { Start = all[0].Values }).Assignment);
        }
    }

    [Fact]
    public void AStartHoldsUnderMaxAndLex()
    {
        foreach (var seed in Seeds.UpTo(60))
        {
            var (network, random) = (RandomNetworks.Mixed(seed), new Random(seed));
            var options = OneThread with
            {
                Valuation = seed % 2 == 0 ? Valuation.Max : Valuation.Lex,
                Method = seed % 4 < 2 ? Method.Auto : Method.Bnb,
            };
            var plain = Solver.Solve(network, options);
            var started = Solver.Solve(network, options with { Start = Array.ConvertAll(network.Sizes, random.Next) });
            Assert.Equal((plain.Status, plain.Cost), (started.Status, started.Cost));
            if (options.Valuation == Valuation.Lex)
                Assert.Equal(plain.CostProfile, started.CostProfile);
        }
    }

    [Fact]
    public void ABrokenStartIsRepairedNearItsValues()
    {
        var builder = new NetworkBuilder();
        int[] chain = [.. Enumerable.Range(0, 60).Select(_ => builder.AddVariable(3))];
        foreach (var x in chain.Skip(1))
            builder.AddConstraint([x - 1, x], t => t[0] != t[1], $"step{x}");
        var (start, log) = (Array.ConvertAll(chain, x => (x + 2) % 3), new ListLogger());
        var result = Solver.Solve(builder.Build().Fix(30, start[31]), OneThread with { Start = start, Logger = log });
        Assert.InRange(chain.Count(x => result.Assignment![x] != start[x]), 2, 3);
        Assert.Contains(log.Warnings, message => message.Contains("breaks the fix x30=0", StringComparison.Ordinal));
    }

    [Fact]
    public void ARepairMovesATiedPairToItsCheapestValues()
    {
        var builder = new NetworkBuilder();
        int[] pair = [builder.AddVariable(9), builder.AddVariable(9)];
        builder.AddConstraint(pair, t => t[0] == t[1] && t[0] != 4).AddConstraint([0], t => t[0] != 3).AddConstraint([1], t => t[0] != 3);
        builder.AddFunction(pair, t => Math.Abs(t[0] + t[1] - 12));
        Assert.Equal([6, 6], Backends.LocalSearch.StartRepair.Solution(RandomNetworks.Tables(builder.Build()), [3, 3], default));
    }

    [Fact]
    public void TheListIsTheBestOfAllAssignments()
    {
        foreach (var seed in Seeds.UpTo(240))
        {
            var network = Any(seed);
            AssertListed(
                network,
                seed % 3 == 0 ? SolverOptions.AllSolutions : 1 + (seed % 11),
                [.. Solutions(network).Select(s => s.Cost)]
            );
        }
    }

    /// <summary>
    /// The costs all depend on the last variable, so that checking forward sees nothing, and the list has to come from solves.
    /// </summary>
    [Fact]
    public void TheListIsRightWhereItTakesSolves()
    {
        foreach (var seed in Seeds.UpTo(12))
        {
            var (random, builder) = (new Random(seed), new NetworkBuilder());
            int[] leaves = [.. Enumerable.Range(0, 40).Select(_ => builder.AddVariable(2))];
            int[] hubs = [builder.AddVariable(2), builder.AddVariable(1), builder.AddVariable(1)];
            var costs = Array.ConvertAll(leaves, _ =>
                Enumerable.Range(0, 4).Select(_ => (long)random.Next(seed % 2 == 0 ? 30 : 1000)).ToArray()
            );
            foreach (var x in leaves)
                builder.AddTable([x, .. hubs], costs[x]);
            var best = Enumerable
                .Range(0, 2)
                .SelectMany(hub =>
                    costs.Aggregate((List<long>)[0], (sums, c) =>
                        [.. sums.SelectMany(s => new[] { s + c[hub], s + c[2 + hub] }).Order().Take(12)]
                    )
                );
            AssertListed(builder.Build(), 12, [.. best.Order()]);
        }
    }

    [Fact]
    public void EachDistantSolutionIsTheBestThatKeepsItsDistance()
    {
        foreach (var seed in Seeds.UpTo(150))
        {
            var (network, distance) = (Any(seed), 2 + (seed % 3));
            var result = Solver.Solve(network, OneThread with { Solutions = 5, Distance = distance });
            var left = Solutions(network);
            foreach (var solution in result.Solutions)
            {
                Assert.Equal(left[0].Cost, solution.Cost);
                Assert.Contains(left, other => other.Cost == solution.Cost && other.Values.SequenceEqual(solution.Values));
                left.RemoveAll(other => other.Values.Where((a, x) => a != solution.Values[x]).Count() < distance);
            }

            Assert.True(result.Solutions.Count == 5 || left.Count == 0, $"seed {seed}");
            Assert.Equal((true, result.Solutions.Count), (result.HasAllSolutions, result.ProvedSolutions));
        }
    }

    [Fact]
    public void AllOfAHugeNetworkStopsAtTheBudget()
    {
        var options = OneThread with
        {
            Solutions = SolverOptions.AllSolutions,
            MemoryBudget = 1 << 20,
            TimeLimit = TimeSpan.FromMinutes(2),
        };
        var result = Solver.Solve(RandomNetworks.Tree(1, 60, 3), options);
        Assert.Contains("memory budget of 1 MB", result.Message, StringComparison.Ordinal);
        Assert.False(result.HasAllSolutions);
        Assert.InRange(result.Solutions.Count, result.ProvedSolutions, (1 << 20) / (4 * 60));
        Assert.Equal(result.Cost, result.Solutions[0].Cost);
    }

    [Fact]
    public void AListWithoutProofsClaimsNone()
    {
        var network = Generators.Generate.Celar(30, 16, 1);
        foreach (var distance in new[] { 1, 4 })
        {
            var result = Solver.Solve(network, OneThread with { Solutions = 4, Distance = distance, Target = Cost.Forbidden });
            Assert.Equal((SolveStatus.Feasible, 4, 0), (result.Status, result.Solutions.Count, result.ProvedSolutions));
            Assert.Equal(result.Solutions.Select(s => network.Evaluate(s.Values)).Order(), result.Solutions.Select(s => s.Cost));
            Assert.Equal(result.Cost, result.Solutions[0].Cost);
        }
    }

    private static void AssertListed(Network network, int count, List<long> costs)
    {
        var result = Solver.Solve(network, OneThread with { Solutions = count });
        Assert.Equal(costs.Take(count), result.Solutions.Select(solution => solution.Cost));
        Assert.All(result.Solutions, solution => Assert.Equal(solution.Cost, network.Evaluate(solution.Assignment)));
        Assert.Distinct(result.Solutions.Select(solution => string.Join(' ', solution.Assignment)));
        Assert.Equal((true, result.Solutions.Count), (result.HasAllSolutions, result.ProvedSolutions));
        Assert.Equal(result.Assignment, result.Solutions.Count > 0 ? result.Solutions[0].Assignment : null);
    }

    /// <summary>Tables with ties and hard tuples, keywords, huge numbers, and planners' problems, of which SPOT5 maximises.</summary>
    private static Network Any(int seed)
    {
        if (seed % 5 < 4)
            return seed % 5 < 2 ? RandomNetworks.Mixed(seed)
                : seed % 5 == 2 ? WideNetworks.Of(seed)
                : Scratch.Parse(RandomKeywords.Wcsp(seed / 5));
        using var scratch = new Scratch();
        return RandomProblems.Any(seed / 5).Load(scratch);
    }

    private static (int X, int Value) AnyValue(Network network, Random random) =>
        random.Next(network.Sizes.Length) is var x ? (x, random.Next(network.Sizes[x])) : default;

    private static List<Solution> Solutions(Network network) =>
        [
            .. Enumeration
                .Tuples(network.Sizes)
                .Select(t => new Solution(network.Evaluate(t), t))
                .Where(s => s.Cost < Cost.Forbidden)
                .OrderBy(s => s.Cost),
        ];
}
