using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Decomposition;
using MucWcsp.Searches;

namespace MucWcsp.Portfolio;

/// <summary>The default method: preprocess, get a first solution at once, and let each part's engines share the threads.</summary>
internal static class Auto
{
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
                part.Run(() => new Lineup(part, split!.Parts, options, scheduler).Open());
            Workers.Run(options.Threads, incumbent, scheduler.Work);
        }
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
        scheduler.Add(new Arm("cpsat-lp", incumbent, 1, () => cuts) { Slice = 3 * FirstLinearSlice, Growth = 3 });
        scheduler.Add(new Arm("cpsat-core", incumbent, 1, () => Engine(isCoreGuided: true)) { Slice = FirstLinearSlice, Growth = 2 });
        return true;
    }
}
