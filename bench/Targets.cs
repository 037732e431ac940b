using System.Globalization;
using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>Prints the tables and ratios of docs/benchmarks.md, for the suites that have results.</summary>
internal sealed class Targets(Results results, string peersFile)
{
    private readonly Dictionary<string, string[]> _published = ReadTable(peersFile).ToDictionary(row => Path.GetFileName(row[0]));

    private readonly ILookup<string, Run> _peers = results["auto-peers"].ToLookup(run => run.Instance);

    public void Print()
    {
        Section("auto-ours", AutoTable);
        Section("auto-ours", AutoSummary);
        Section("auto-shuffled", AutoSummary);
        Section("seeds", Proofs);
        Section("short", AgainstFastest);
        Section("core", AgainstFastest);
        Section("gmr-paper", Gmr);
        Section("complete", Proofs);
        Section("edac-one", Edac);
        Section("levels", Levels);
        Section("formats", Totals);
        Section("other", Proofs);
    }

    private static Dictionary<string, Run> Medians<TKey>(List<Run> seeds, Func<Run, TKey> key) =>
        seeds.GroupBy(run => run.Instance).ToDictionary(runs => runs.Key, runs => runs.OrderBy(key).ElementAt(runs.Count() / 2));

    private static void Proofs(List<Run> runs)
    {
        Header("Instance", "Method", "Cost", "Proof, s");
        runs.ForEach(run => Row(run.Instance, run.Method, run.Cost, run.Proof));
    }

    /// <summary>The first method's median time over the fastest median of the others. A run without a proof counts as its time.</summary>
    private static void AgainstFastest(List<Run> runs)
    {
        Header("Instance", "Ours, s", "Faster peer, s", "Ratio");
        List<double> ratios = [];
        foreach (var instance in runs.GroupBy(run => run.Instance))
        {
            var medians = instance
                .GroupBy(run => run.Method)
                .Select(method => method.OrderBy(run => run.Seconds).ElementAt(method.Count() / 2))
                .ToList();
            var peer = medians.Where(run => run.Method != runs[0].Method).MinBy(run => run.Seconds)!;
            var ours = medians.Single(run => run.Method == runs[0].Method);
            ratios.Add(ours.Seconds / peer.Seconds);
            Row(
                instance.Key,
                $"{(ours.IsProved ? "" : "over ")}{ours.Seconds:F3}",
                $"{(peer.IsProved ? "" : "over ")}{peer.Seconds:F3} {peer.Method}",
                $"{ratios[^1]:F2}"
            );
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {GeometricMean(ratios):F2}");
    }

    private static void Totals(List<Run> runs)
    {
        Console.WriteLine($"Proved without error: {runs.Count(run => run.IsSettled && run.Json["error"] is null)} of {runs.Count}");
        Console.WriteLine($"Slowest: {runs.Max(run => run.Seconds):F2} s. Peak: {runs.Max(run => run.Megabytes)} MB");
    }

    private static void Levels(List<Run> runs)
    {
        Header("Class", "Method", "Nodes", "Seconds", "Proved");
        foreach (var own in runs.GroupBy(run => (Class: run.Instance[..run.Instance.LastIndexOf('-')], run.Method)))
        {
            var (nodes, seconds) = (own.Average(run => run.Counter("nodes")), own.Average(run => run.Seconds));
            Row(own.Key.Class, own.Key.Method, $"{nodes:F0}", $"{seconds:F2}", own.Count(run => run.IsProved));
        }
    }

    private void Section(string name, Action<List<Run>> print)
    {
        if (results[name] is not { Count: > 0 } runs)
            return;
        Console.WriteLine($"\n## {name}\n");
        print(runs);
    }

    private double BestKnown(Run run) => double.Parse(_published[run.Instance][1], CultureInfo.InvariantCulture);

    private double PaperCost(Run run) => double.Parse(_published[run.Instance][3], CultureInfo.InvariantCulture);

    // Half a second of grace, because some peers print their result only as they stop.
    private double? PeerCost(Run run) => _peers[run.Instance].Min(peer => peer.CostAt(10.5));

    private Run? PeerProof(Run run) => _peers[run.Instance].Where(peer => peer.IsProved).MinBy(peer => peer.Seconds);

    private void AutoTable(List<Run> runs)
    {
        var shuffled = results["auto-shuffled"].ToDictionary(run => run.Instance);
        Header("Instance", "Cost at 10 s", "Better peer's", "Proof, s", "Shuffled, s", "Faster peer's, s");
        foreach (var run in runs)
        {
            var peer = PeerProof(run) is { } proof ? $"{proof.Proof} {proof.Method.Split(' ', '-')[0]}" : "-";
            var own = run.IsProved ? run.Proof : $"bound {run.Json["lowerBound"]}";
            Row(run.Instance, run.CostAt(10), PeerCost(run), own, shuffled.GetValueOrDefault(run.Instance)?.Proof, peer);
        }
    }

    private void AutoSummary(List<Run> runs)
    {
        Totals(runs);
        Console.WriteLine(
            $"No worse than the peers at 10 s: {runs.Count(run => PeerCost(run) is null || run.CostAt(10) <= PeerCost(run))}"
        );
        Console.WriteLine($"Best known at 10 s: {runs.Count(run => run.CostAt(10) <= BestKnown(run))}");
        Console.WriteLine($"Best known at 10 s by a peer: {runs.Count(run => PeerCost(run) <= BestKnown(run))}");
        var proved = runs.FindAll(run => PeerProof(run) is not null);
        Console.WriteLine($"Proved by a peer: {proved.Count}, and not by us: {proved.Count(run => !run.IsProved)}");
        foreach (var group in proved.GroupBy(run => PeerProof(run)!.Seconds > 1 ? "over" : "under"))
        {
            var ratio = GeometricMean(group.Select(run => run.Seconds / PeerProof(run)!.Seconds));
            Console.WriteLine($"Time ratio on the {group.Count()} where the best peer needs {group.Key} a second: {ratio:F2}");
        }
    }

    private void Gmr(List<Run> runs)
    {
        Header("Instance", "Cost", "The paper's", "Seconds");
        runs.ForEach(run => Row(run.Instance, run.Cost, PaperCost(run), $"{run.Seconds:F2}"));
        Console.WriteLine($"\nCost over the paper's: {GeometricMean(runs.Select(run => run.Cost!.Value / PaperCost(run))):F3}");
        Console.WriteLine($"At or below the paper's: {runs.Count(run => run.Cost <= PaperCost(run))} of {runs.Count}");
        Console.WriteLine($"In all: {runs.Sum(run => run.Seconds):F1} s. Peak: {runs.Max(run => run.Megabytes)} MB");
        Console.WriteLine($"Calls answered by the screen: {runs.Sum(run => run.Counter("screenCalls"))}");
        Console.WriteLine($"Calls answered by CP-SAT: {runs.Sum(run => run.Counter("cpSatCalls"))}");
    }

    private void Edac(List<Run> runs)
    {
        var (one, two) = (Medians(runs, run => run.Seconds), Medians(results["edac-two"], run => run.Seconds));
        var rivals = results["edac-rival"].ToDictionary(run => run.Instance);
        double Ratio(Run run) => run.Seconds / rivals[run.Instance].Seconds;
        Header("Instance", "edac, s", "toulbar2, s", "Ratio", "Two threads, s", "Speed-up");
        foreach (var (name, run) in one)
            Row(name, run.Proof, rivals[name].Proof, $"{Ratio(run):F2}", two[name].Proof, $"{run.Seconds / two[name].Seconds:F2}");
        Console.WriteLine($"\nGeometric mean of the ratios: {GeometricMean(one.Values.Select(Ratio)):F2}");
    }
}
