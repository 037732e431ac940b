using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Decomposition;
using MucWcsp.Portfolio;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The default method: preprocess, get a first solution at once, and let each part's engines share the threads.</summary>
internal static class AutoMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        var scheduler = new Scheduler(incumbent, options.Logger);
        var hasLinearArms = AddLinearArms(scheduler, incumbent, options);
        SplitNetwork? split = null;
        try
        {
            split = new SplitNetwork(incumbent, Preparation.Reduce | Preparation.Split, startGreedily: true);
        }
        catch (LimitException) when (hasLinearArms)
        {
            // Too large as tables, but CP-SAT needs none.
        }

        using (split)
        {
            foreach (var part in split?.Parts ?? [])
                part.Run(() =>
                    Open(new(part, options.Seed, options.MemoryBudget / split!.Parts.Count), Engines.All, options.Threads, scheduler)
                );
            Workers.Run(options.Threads, incumbent, scheduler.Work);
        }
    }

    public static void Open(EngineContext context, IEnumerable<Func<EngineContext, Entry?>> engines, int threads, Scheduler scheduler)
    {
        Reformulation.Resume(context);
        foreach (var enter in engines)
            if (enter(context)?.AdmittedTo(context.Part) is { } entry)
                for (var copy = 0; copy < (entry.IsPerThread ? threads : 1); copy++)
                    scheduler.Add(new Arm(entry, context.Part, context, copy));
    }

    /// <summary>
    /// The other engines see a long interval as its bits, so CP-SAT, which keeps it whole, gets the whole network beside them.
    /// </summary>
    private static bool AddLinearArms(Scheduler scheduler, Incumbent incumbent, SolverOptions options)
    {
        if (incumbent.Network.Functions.All(function => function.Call is null))
            return false;
        var pieces = Decomposer.Of(incumbent.Network, incumbent.Top, incumbent.Stop);
        if (!pieces.Linears.Exists(linear => linear.Terms.Any(term => Tabulator.IsSplit(pieces, term))) || !PieceModel.IsExact(pieces))
            return false;
        CpSatEngine Engine(bool isCoreGuided) =>
            new(top => PieceModel.Build(pieces, top), incumbent.Network.Variables.Count, incumbent, options.Seed, isCoreGuided);
        foreach (var (name, isCoreGuided) in new[] { ("cpsat-lp", false), ("cpsat-core", true) })
        {
            scheduler.Add(new Arm(CpSatEngine.EntryOf(name, _ => Engine(isCoreGuided)).AdmittedTo(incumbent)!, incumbent));
        }

        return true;
    }
}
