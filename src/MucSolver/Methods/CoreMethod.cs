using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Cores;
using MucWcsp.Portfolio;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The method core. The threads go round the unsolved parts, so that all get bounds early.</summary>
internal static class CoreMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        using var split = new SplitNetwork(incumbent, Preparation.Reduce | Preparation.Split, startGreedily: true);
        var scheduler = new Scheduler(incumbent, options.Logger);
        foreach (var part in split.Parts)
        {
            var context = new EngineContext(part, options.Seed, options.MemoryBudget / split.Parts.Count);
            if (Reformulation.WasDone(context))
                part.Run(() => Reformulation.Resume(context));
            else if (!context.IsMostlyHard)
                part.Run(() => new Reformulation(context, part.LowerBound).Run(long.MaxValue));
            scheduler.Add(new Arm(CoreSearch.Enter(context)!, part, context));
        }

        Workers.Run(options.Threads, incumbent, scheduler.Work);
    }
}
