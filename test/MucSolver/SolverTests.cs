using MucWcsp.Backends;
using MucWcsp.Generators;
using MucWcsp.Portfolio;

namespace MucWcsp.Tests;

public class SolverTests
{
    private static readonly Network Hard = Generate.MaxCsp(120, 10, 1200, 50, 1);

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Gmr)]
    [InlineData(Method.Complete)]
    [InlineData(Method.HittingSet)]
    [InlineData(Method.Edac)]
    [InlineData(Method.Resolution)]
    public void CancellingKeepsTheBestSolution(Method method)
    {
        using var cancel = new CancellationTokenSource();
        long? reported = null;
        var progress = new Listener(step =>
        {
            if (step.Assignment is null)
                return;
            reported = Hard.Evaluate(step.Assignment);
            cancel.CancelAfter(100);
        });
        var result = Solver.Solve(Hard, new() { Method = method }, progress, cancel.Token);
        Assert.Equal((SolveStatus.Feasible, reported), (result.Status, result.Cost));
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Gmr)]
    [InlineData(Method.Edac)]
    public void OneThreadAndOneSeedRepeatExactlyAlsoSideBySide(Method method)
    {
        var network = method == Method.Auto ? Generate.Spot(70, 3) : Generate.Celar(12, 12, 3);
        var results = Enumerable
            .Range(0, 2)
            .AsParallel()
            .Select(_ =>
                Solver.Solve(
                    network,
                    new()
                    {
                        Method = method,
                        Threads = 1,
                        Seed = 7,
                    }
                )
            )
            .ToList();
        Assert.Equal(results[0].Assignment, results[1].Assignment);
        Assert.Equal(results[0].Statistics, results[1].Statistics);
    }

    [Fact]
    public void TheTargetStopsAndTheUpperBoundIsStrict()
    {
        Assert.InRange(Solver.Solve(Hard, new() { Target = 400 }).Cost!.Value, 1, 400);
        var figure3 = NetworkFile.Load(Paths.Data("figure3.wcsp"));
        Assert.Equal(SolveStatus.Infeasible, Solver.Solve(figure3, new() { UpperBound = 10 }).Status);
        Assert.Equal(10, Solver.Solve(figure3, new() { UpperBound = 11 }).Cost);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void TheEngineThatClosesTheGapGetsMostTurnsAndTheOthersSome(int closer)
    {
        using var incumbent = OnFigure3();
        var scheduler = new Scheduler(incumbent, null);
        var turns = new int[2];
        foreach (var engine in new[] { 0, 1 })
        {
            void Turn()
            {
                if (++turns[engine] == 400)
                    incumbent.Cancel();
            }

            var scripted = new Scripted(Turn) { Bound = () => engine == closer ? 2 * turns[engine] : 1 };
            scheduler.Add(new Arm(new("scripted", Role.Prover, _ => scripted), incumbent));
        }

        scheduler.Work();
        Assert.Equal(400, turns[closer]);
        Assert.InRange(turns[1 - closer], 20, 150);
    }

    [Fact]
    public void AFailingEngineIsDroppedAndTheOthersFinish()
    {
        using var incumbent = OnFigure3();
        var log = new ListLogger();
        var scheduler = new Scheduler(incumbent, log);
        incumbent.Offer([0, 1], "first");
        scheduler.Add(
            new Arm(new("broken", Role.Prover, _ => new Scripted(() => throw new InvalidOperationException("out of order"))), incumbent)
        );
        scheduler.Add(new Arm(new("sound", Role.Prover, _ => new Scripted(() => incumbent.RaiseLowerBound(10, "sound"))), incumbent));
        scheduler.Work();
        Assert.Equal((true, 10), (incumbent.IsProved, incumbent.Cost));
        Assert.Contains("broken", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ContradictingBoundsStopTheSolveAndNameBothEngines()
    {
        using var incumbent = OnFigure3();
        var scheduler = new Scheduler(incumbent, null);
        incumbent.Offer([0, 1], "finder");
        scheduler.Add(new Arm(new("liar", Role.Prover, _ => new Scripted(() => incumbent.RaiseLowerBound(11, "liar"))), incumbent));
        Assert.Matches("liar.*11.*finder.*10", Assert.Throws<ContradictionException>(scheduler.Work).Message);
        Assert.Equal((false, 10), (incumbent.IsProved, incumbent.Cost));
    }

    [Fact]
    public void AFaultStillHandsOverTheBestSolution()
    {
        var progress = new Listener(step => _ = step.Assignment is null ? 0 : throw new InvalidOperationException("a fault"));
        var result = Assert.Throws<SolverFaultException>(() => Solver.Solve(Hard, new() { Method = Method.Gmr }, progress)).Result;
        Assert.Equal((SolveStatus.Feasible, Hard.Evaluate(result.Assignment!)), (result.Status, result.Cost));
    }

    private sealed class Listener(Action<Improvement> hear) : IProgress<Improvement>
    {
        public void Report(Improvement value) => hear(value);
    }

    private static Incumbent OnFigure3() =>
        new(NetworkFile.Load(Paths.Data("figure3.wcsp")), Valuation.Sum, 1000, null, (_, _) => { }, default);

    private sealed class Scripted(Action act) : IEngine
    {
        public Func<long> Bound { get; init; } = () => 0;

        public long LowerBound => Bound();

        public bool IsExhausted => false;

        public long Run(long ticks)
        {
            act();
            return ticks;
        }
    }
}
