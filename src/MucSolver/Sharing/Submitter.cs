using System.Diagnostics;
using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Methods;
using MucWcsp.Portfolio;
using MucWcsp.Solving;

namespace MucWcsp.Sharing;

/// <summary>
/// Searches alone for a moment, cuts what is open into subproblems, and keeps the accounts while tasks solve them.
/// <paramref name="runTasks"/> gets the folder of the exchange. It returns when the tasks have ended, and ends them when it is cancelled.
/// </summary>
internal sealed class Submitter(string folder, int tasks, Timing timing, Action<string, CancellationToken> runTasks) : SharedSolve
{
    // Régin, Rezgui and Malapert found that about this many even out the tasks' loads.
    private const int SubproblemsPerTask = 30;

    private volatile Accounts? _accounts;

    /// <summary>Null until the search has been cut.</summary>
    public (int Closed, int All)? Progress => _accounts?.Progress;

    /// <summary>How many subproblems have come back.</summary>
    public int Returns => _accounts?.Returns ?? 0;

    public override void Run(Incumbent incumbent, SolverOptions options)
    {
        using var split = new SplitNetwork(incumbent, Preparation.Reduce | Preparation.Split, startGreedily: true);
        var contexts = split.Parts.ConvertAll(part => new EngineContext(part, options.Seed, options.MemoryBudget / split.Parts.Count));
        Open(contexts, incumbent, options);
        Dictionary<int, Ledger> ledgers = [];
        var (wanted, lastId) = (1 + (SubproblemsPerTask * tasks / Math.Max(1, split.Parts.Count(part => !part.IsSolved))), 0L);
        foreach (var (number, context) in contexts.Index())
        {
            context.Part.Run(() =>
            {
                // Cost moves that a later run found would start the search again.
                if (options.Method == Method.Auto)
                    Reformulation.Enter(context)?.Create(options.Seed)?.Run(long.MaxValue);
                (ledgers[number] = new(context, number, wanted, () => ++lastId)).Balance();
            });
        }

        incumbent.Stop.ThrowIfCancellationRequested();
        try
        {
            Share(Exchange.Create(folder), ledgers, incumbent, options);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            incumbent.Message = $"the folder that the tasks share has failed ({error.Message})";
        }
    }

    private void Open(List<EngineContext> contexts, Incumbent incumbent, SolverOptions options)
    {
        var scheduler = new Scheduler(incumbent, options.Logger)
        {
            Deadline = Environment.TickCount64 + (long)timing.Opening.TotalMilliseconds,
        };
        var engines = options.Method == Method.Auto ? Engines.All : [HybridSearch.Enter];
        foreach (var context in contexts)
            context.Part.Run(() => AutoMethod.Open(context, engines, options.Threads, scheduler));
        Workers.Run(options.Threads, incumbent, scheduler.Work);
    }

    private void Share(Exchange exchange, Dictionary<int, Ledger> ledgers, Incumbent incumbent, SolverOptions options)
    {
        var accounts = _accounts = new(exchange, ledgers, timing, options.Logger);
        accounts.Update();
        using var end = new CancellationTokenSource();
        var running = Task.Factory.StartNew(
            () => runTasks(exchange.Folder, end.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        WaitHandle[] ends = [incumbent.Stop.WaitHandle, ((IAsyncResult)running).AsyncWaitHandle];
        try
        {
            while (WaitHandle.WaitAny(ends, timing.Pace) == WaitHandle.WaitTimeout)
                accounts.Update();
        }
        finally
        {
            end.Cancel();
            running.GetAwaiter().GetResult();
        }

        // A task that is cancelled hands back what is left of its subproblem.
        var clock = Stopwatch.StartNew();
        for (accounts.Update(); accounts.AwaitsReports && !incumbent.IsProved && clock.Elapsed < timing.LastCall; accounts.Update())
            Thread.Sleep(timing.Pace);
        exchange.Remove();
    }
}
