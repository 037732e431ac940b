using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Decomposition;
using MucWcsp.Portfolio;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The default method: preprocess, get a first solution at once, and let each part's engines share the threads.</summary>
internal static class AutoMethod
{
    private const long OpeningTicks = 3_000_000;
    private const long FirstLinearSlice = 500_000_000;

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
                part.Run(() => Open(new(part, options.Seed, options.MemoryBudget / split!.Parts.Count), options.Threads, scheduler));
            Workers.Run(options.Threads, incumbent, scheduler.Work);
        }
    }

    /// <summary>Gives branch and bound a moment, which settles most small parts, and then enters the engines.</summary>
    private static void Open(EngineContext context, int threads, Scheduler scheduler)
    {
        if (context.Network.Sizes.Length <= 40 || context.Conflicts is null)
            HybridSearch.On(context.Space).Run(OpeningTicks);
        foreach (var enter in context.Part.IsSolved ? [] : Engines.All)
            if (enter(context) is { } entry)
                for (var copy = 0; copy < (entry.IsPerThread ? threads : 1); copy++)
                    scheduler.Add(new Arm(entry with { Weight = entry.Weight / (entry.IsPerThread ? threads : 1) }, context.Part, context, copy));
    }

    /// <summary>Sums and intervals are far smaller as linear constraints than as tables, so CP-SAT gets them first.</summary>
    private static bool AddLinearArms(Scheduler scheduler, Incumbent incumbent, SolverOptions options)
    {
        if (incumbent.Network.Functions.All(function => function.Call is null))
            return false;
        var pieces = Decomposer.Of(incumbent.Network, incumbent.Top, incumbent.Stop);
        if (pieces.Linears.Count == 0 || !PieceModel.IsExact(pieces))
            return false;
        CpSatEngine Engine(bool isCoreGuided) =>
            new(top => PieceModel.Build(pieces, top), incumbent.Network.Variables.Count, incumbent, options.Seed, isCoreGuided);
        var cuts = Engine(isCoreGuided: false);
        cuts.Run(FirstLinearSlice);
        incumbent.Stop.ThrowIfCancellationRequested();
        scheduler.Add(new Arm(new("cpsat-lp", 1, _ => cuts) { Slice = 3 * FirstLinearSlice, Growth = 3 }, incumbent));
        scheduler.Add(new Arm(new("cpsat-core", 1, _ => Engine(isCoreGuided: true)) { Slice = FirstLinearSlice, Growth = 2 }, incumbent));
        return true;
    }
}
