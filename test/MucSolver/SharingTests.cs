using MucWcsp.Generators;
using MucWcsp.Sharing;

namespace MucWcsp.Tests;

/// <summary>A shared solve whose tasks are threads, with turns so short that most subproblems are cut again.</summary>
public sealed class SharingTests : IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);
    private static readonly Timing Hasty = new(TimeSpan.FromMilliseconds(1), TimeSpan.Zero)
    {
        Opening = TimeSpan.Zero,
        Patience = TimeSpan.FromMilliseconds(30),
        LastCall = TimeSpan.Zero,
        SliceTicks = 30_000,
    };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void SharedSolvesAgreeWithEnumeration()
    {
        foreach (var seed in Seeds.UpTo(32))
        {
            var network = WideNetworks.Of(seed);
            Enumeration.AssertSolves(network, Submitting($"{seed}", (folder, stop) => RunTasks(network, folder, stop)));
        }
    }

    [Fact]
    public void LostAndDamagedWorkIsDoneAgain()
    {
        var lost = 0;
        foreach (var seed in Seeds.UpTo(4))
        {
            var network = Hard(seed);
            var options = Submitting($"{seed}", (folder, stop) =>
            {
                lost += new Exchange(folder).Take() is null ? 0 : 1;
                foreach (var order in Directory.GetFiles(Path.Combine(folder, "open"), "1?"))
                    File.WriteAllText(order, "damaged");
                RunTasks(network, folder, stop);
            });
            Enumeration.AssertSolves(network, options with { Method = seed % 2 == 0 ? Method.Auto : Method.Edac }, Optimum(network));
        }

        Assert.True(lost > 0);
    }

    [Fact]
    public void OneSubproblemThatNeverComesBackPreventsAProof()
    {
        var network = Hard(0);
        Submitter? submitter = null;
        submitter = new(_scratch["saved/slurm"], 1, Hasty with { Patience = Deadline }, (folder, stop) =>
        {
            // The first holds the least bound, so no solution overtakes it.
            File.Delete(Path.Combine(folder, "open", "1"));
            using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
            var tasks = Task.Run(() => RunTasks(network, folder, end.Token), CancellationToken.None);
            Scratch.WaitUntil(() => submitter!.Progress is var (closed, all) && closed + 1 >= all);
            end.Cancel();
            tasks.Wait(Deadline, CancellationToken.None);
        });
        var options = new SolverOptions { CheckpointDirectory = _scratch["saved"], Threads = 1, TimeLimit = Deadline };
        var result = Solver.Solve(network, options with { Shared = submitter });
        Assert.Equal(SolveStatus.Feasible, result.Status);
        Enumeration.AssertSolves(network, options, Optimum(network));
    }

    [Fact]
    public void ASharedSolveGoesOnAfterItsSubmitterHasStopped()
    {
        var stops = 0;
        foreach (var seed in Seeds.UpTo(4))
        {
            var (network, random) = (Hard(seed), new Random(seed));
            var optimum = Optimum(network);
            for (var run = 0; run < 3; run++)
            {
                var result = Solver.Solve(network, Submitting($"{seed}", (folder, stop) =>
                {
                    using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
                    end.CancelAfter(random.Next(30));
                    RunTasks(network, folder, end.Token);
                }));
                Enumeration.AssertSound(network, result, optimum);
                stops += result.Status == SolveStatus.Optimal ? 0 : 1;
            }

            Enumeration.AssertSolves(network, Submitting($"{seed}", (folder, stop) => RunTasks(network, folder, stop)), optimum);
        }

        Assert.True(stops > 0);
    }

    [Fact]
    public void ATaskWithAnotherNetworkRefusesToWork()
    {
        Exception? refusal = null;
        var result = Solver.Solve(Hard(0), Submitting("saved", (folder, stop) =>
            refusal = Record.Exception(() => Solver.Solve(Hard(1), new() { Shared = new SharedTask(folder, Hasty) }, null, stop))
        ));
        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.Contains("another network", Assert.IsType<IOException>(refusal).Message, StringComparison.Ordinal);
    }

    private static Network Hard(int seed) => seed % 2 == 0 ? Generate.MaxCsp(13, 5, 70, 16, seed) : Generate.MaxCsp(8, 12, 28, 125, seed);

    private static long? Optimum(Network network) => Solver.Solve(network, new() { Method = Method.Edac }).Cost;

    private static void RunTasks(Network network, string folder, CancellationToken stop)
    {
        Task Start(int threads) =>
            Task.Factory.StartNew(
                () => Solver.Solve(network, new() { Threads = threads, Shared = new SharedTask(folder, Hasty) }, null, stop),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        Assert.True(Task.WaitAll([Start(1), Start(2)], Deadline));
    }

    private SolverOptions Submitting(string name, Action<string, CancellationToken> runTasks) =>
        new()
        {
            CheckpointDirectory = _scratch[name],
            Threads = 1,
            TimeLimit = Deadline,
            Shared = new Submitter(_scratch[$"{name}/slurm"], 1, Hasty, runTasks),
        };
}
