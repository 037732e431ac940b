using System.Diagnostics;
using MucWcsp.Backends;
using MucWcsp.Methods;
using MucWcsp.Portfolio;
using MucWcsp.Solving;
using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>Times auto beside each of its provers alone, in this process, because no option picks single engines.</summary>
internal static class Alone
{
    private const double Limit = 10;

    // The names in each run together.
    private static readonly string[] Teams =
        ["core", "vac edac", "edac", "btd", "elimination", "packing", "sdp", "location", "covering", "cpsat-lp"];

    public static void Print(string[] files)
    {
        Console.WriteLine("\n## alone\n");
        Header("Instance", "auto, s", "Best alone, s", "Engine", "Ratio");
        List<double> ratios = [];
        foreach (var file in files)
        {
            // The first run compiles the code that the others need.
            if (Time(file, "", Limit) is null)
                continue;
            var auto = Time(file, "", Limit) ?? Limit;
            var (best, engine) = (auto, "-");
            foreach (var team in Teams)
                if (Time(file, team, best) is { } seconds && seconds < best)
                    (best, engine) = (seconds, team);
            ratios.Add(auto / best);
            Row(Path.GetFileName(file), $"{auto:F2}", $"{best:F2}", engine, $"{ratios[^1]:F1}");
        }

        Console.WriteLine($"\nGeometric mean: {GeometricMean(ratios):F2}");
        Console.WriteLine($"Within twice: {ratios.Count(ratio => ratio <= 2)} of {ratios.Count}");
    }

    /// <summary>The seconds from reading the file to the proof; null without one. An empty team is all engines.</summary>
    private static double? Time(string file, string team, double limit)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(limit));
        var network = NetworkFile.Load(file);
        using var incumbent = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, stop.Token);
        var engines = Engines.All.Select(enter => new Func<EngineContext, Entry?>(context =>
            enter(context) is { } entry && (team.Length == 0 || team.Split(' ').Contains(entry.Name)) ? entry : null
        ));
        try
        {
            var scheduler = new Scheduler(incumbent, null);
            using var split = new SplitNetwork(incumbent, Preparation.Reduce | Preparation.Split, startGreedily: true);
            foreach (var part in split.Parts)
                part.Run(() => AutoMethod.Open(new(part, 0, new SolverOptions().MemoryBudget / split.Parts.Count), engines, 1, scheduler));
            scheduler.Work();
        }
        catch (OperationCanceledException)
        {
            // The bounds tell whether it was the limit or the proof.
        }

        return incumbent.IsProved ? clock.Elapsed.TotalSeconds : null;
    }
}
