using MucWcsp.Backends;
using MucWcsp.Checkpoints;
using MucWcsp.Generators;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public sealed class CheckpointTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private SolverOptions Saving => new() { CheckpointDirectory = _scratch["saved"], Threads = 1 };

    private string Latest => _scratch["saved/checkpoint"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Method.Auto, 30)]
    [InlineData(Method.Edac, 30)]
    [InlineData(Method.Core, 30)]
    [InlineData(Method.Complete, 20)]
    [InlineData(Method.HittingSet, 16)]
    [InlineData(null, 20)]
    public void SolvesThatAreStoppedAtRandomAgreeWithEnumeration(Method? method, int seeds)
    {
        Method[] methods = [Method.Auto, Method.Edac, Method.Core, Method.Complete, Method.HittingSet];
        var stops = 0;
        foreach (var seed in Seeds.UpTo(seeds))
        {
            var (network, random) = (seed % 2 == 0 ? WideNetworks.Of(seed / 2) : Generate.MaxCsp(7, 3, 18, 5, seed), new Random(seed));
            var (optimum, lowerBound, cost) = (Enumeration.Optimum(network), 0L, Cost.Forbidden);
            SolverOptions Options() =>
                new()
                {
                    CheckpointDirectory = _scratch[$"{seed}"],
                    Method = method ?? methods[random.Next(5)],
                    Threads = random.Next(1, 3),
                };
            for (var run = 0; run < 4; run++)
            {
                var result = StopAfter(random.Next(1, 4), network, Options());
                Enumeration.AssertSound(network, result, optimum);
                Assert.True(result.LowerBound >= lowerBound && (result.Cost ?? Cost.Forbidden) <= cost, network.Name);
                (lowerBound, cost) = (result.LowerBound, result.Cost ?? Cost.Forbidden);
                stops += result.Status is SolveStatus.Feasible or SolveStatus.Unknown ? 1 : 0;
            }

            Enumeration.AssertSolves(network, Options(), optimum);
        }

        Assert.True(stops > seeds / 4);
    }

    [Fact]
    public void AFinishedSolveIsNotSearchedAgain()
    {
        var network = Generate.MaxCsp(10, 4, 30, 10, 1);
        var first = Solver.Solve(network, Saving with { Method = Method.Edac });
        var second = Enumeration.AssertSolves(network, Saving, first.Cost);
        Assert.Equal((true, 0), (first.Statistics["nodes"] > 0, second.Statistics["nodes"]));
    }

    [Fact]
    public void AnotherProblemIsRefusedWithTheReason()
    {
        string Refusal(Network network, SolverOptions options) => Assert.Throws<InputException>(() => Solver.Solve(network, options)).Cause;
        Network Band(PlanObjective objective) => NetworkFile.Load(Paths.Data("band"), new() { Objective = objective });
        StopAfter(1, Band(PlanObjective.Order), Saving);
        Assert.Equal("the checkpoint is for the objective order, not span", Refusal(Band(PlanObjective.Span), Saving));
        Assert.Equal("the checkpoint is for another network", Refusal(Generate.MaxCsp(5, 3, 6, 4, 1), Saving));
        Assert.Equal("the checkpoint is for another upper bound", Refusal(Band(PlanObjective.Order), Saving with { UpperBound = 2 }));
        Assert.Equal("the checkpoint is for another set of fixes", Refusal(Band(PlanObjective.Order).Fix(0, 1), Saving));
        Assert.Throws<LimitException>(() => Solver.Solve(Band(PlanObjective.Order), Saving with { Solutions = 2 }));
        Assert.Throws<LimitException>(() => Solver.Solve(Band(PlanObjective.Order), Saving with { Method = Method.Gmr }));
        Assert.Throws<LimitException>(() => Solver.Solve(Band(PlanObjective.Order), Saving with { Valuation = Valuation.Max }));
    }

    [Fact]
    public void ADigestSeesEveryCostAndNotHowATableIsStored()
    {
        string Of(CostTable table) => Digest.Of(digest => digest.Add(new TableFunction([0, 1], table)));
        long[] costs = [0, 7, 7, Cost.Forbidden, 7, 1L << 61];
        Assert.Equal(Of(CostTable.FromDense([2, 3], costs)), Of(CostTable.FromDense([2, 3], costs).Compact()));
        var changed = costs.Select((_, row) => Of(CostTable.FromDense([2, 3], [.. costs.Select((cost, i) => i == row ? cost ^ 1 : cost)])));
        Assert.Equal(7, changed.Append(Of(CostTable.FromDense([2, 3], costs))).Distinct().Count());
    }

    [Fact]
    public void ASecondSolveInTheFolderIsRefused()
    {
        using (new CheckpointFolder(_scratch["saved"]))
            Assert.Contains(
                "another solve",
                Assert.Throws<InputException>(() => Solver.Solve(WideNetworks.Of(0), Saving)).Cause,
                StringComparison.Ordinal
            );
        Enumeration.AssertSolves(WideNetworks.Of(0), Saving);
    }

    [Fact]
    public void ADamagedFileIsNeverBelieved()
    {
        var network = Generate.MaxCsp(7, 3, 18, 5, 1);
        StopAfter(1, network, Saving);
        StopAfter(1, network, Saving);
        var bytes = File.ReadAllBytes(Latest);
        for (var i = 0; i < bytes.Length; i++)
        {
            File.WriteAllBytes(Latest, i % 2 == 0 ? bytes[..i] : [.. bytes[..i], (byte)(bytes[i] ^ 1), .. bytes[(i + 1)..]]);
            Assert.Null(SealedFile.Read(Latest, Snapshot.Read));
        }

        var logger = new ListLogger();
        Enumeration.AssertSolves(network, Saving with { Logger = logger });
        Assert.Contains("damaged", Assert.Single(logger.Warnings), StringComparison.Ordinal);
        Array.ForEach([Latest, Latest + ".previous"], path => File.WriteAllText(path, "mucwcsp-checkpoint 1\n"));
        Assert.Contains("damaged", Assert.Throws<InputException>(() => Solver.Solve(network, Saving)).Cause, StringComparison.Ordinal);
    }

    [Needs("/dev/full")]
    public void AFullDiskLeavesTheLastCheckpointAndTheResult()
    {
        var network = Generate.MaxCsp(7, 3, 18, 5, 1);
        StopAfter(1, network, Saving);
        var (before, logger) = (File.ReadAllBytes(Latest), new ListLogger());
        File.CreateSymbolicLink(Latest + ".next", "/dev/full");
        Enumeration.AssertSolves(network, Saving with { Logger = logger });
        Assert.Contains("could not be saved", Assert.Single(logger.Warnings), StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(Latest));
    }

    [Fact]
    public void WorkOnOtherPartsIsDroppedAndTheBoundsStay()
    {
        var (network, logger) = (Generate.MaxCsp(7, 3, 18, 5, 1), new ListLogger());
        var first = StopAfter(2, network, Saving);
        using (var folder = new CheckpointFolder(_scratch["saved"]))
        {
            var saved = folder.Load(() => Assert.Fail("damaged"))!;
            var noNodes = new Dictionary<string, byte[]> { ["open nodes 0"] = Binary.Bytes(writer => writer.Put(0, 0, 0)) };
            folder.Save(saved with { Parts = [new("of another build", Cost.Forbidden, noNodes, null)] });
        }

        var second = Enumeration.AssertSolves(network, Saving with { Logger = logger });
        Assert.Equal((first.Cost, "checkpoint"), (second.Trace[0].Cost, second.Trace[0].Engine));
        Assert.Contains("other preprocessing", Assert.Single(logger.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ACheckpointOfVersionOneOpens()
    {
        Directory.CreateDirectory(_scratch["saved"]);
        File.Copy(Paths.Fixture("checkpoint/checkpoint"), Latest);
        var network = NetworkFile.Load(Paths.Fixture("checkpoint/maxcsp.wcsp"));
        var opened = Solver.Solve(network, Saving, null, new CancellationToken(canceled: true));
        Assert.Equal((21, 5), (opened.Cost, opened.LowerBound));
        Enumeration.AssertSound(network, StopAfter(1, network, Saving), optimum: 20);
    }

    /// <summary>Cancels at an improvement, which an engine reports from the middle of its work.</summary>
    private static SolveResult StopAfter(int improvements, Network network, SolverOptions options)
    {
        using var stop = new CancellationTokenSource();
        return Solver.Solve(network, options, new Listener(step =>
        {
            if (step.Engine != "checkpoint" && --improvements == 0)
                stop.Cancel();
        }), stop.Token);
    }

    private sealed class Listener(Action<Improvement> hear) : IProgress<Improvement>
    {
        public void Report(Improvement value) => hear(value);
    }
}
