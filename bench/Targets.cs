using System.Globalization;

namespace MucWcsp.Bench;

/// <summary>Prints the tables and ratios of docs/benchmarks.md, for the suites that have results.</summary>
internal sealed class Targets(Results results, string peersFile)
{
    private readonly Dictionary<string, string[]> _published = File.ReadLines(peersFile)
        .Skip(1)
        .Select(line => line.Split('\t'))
        .ToDictionary(row => Path.GetFileName(row[0]));

    private readonly ILookup<string, Run> _peers = results["auto-peers"].ToLookup(run => run.Instance);

    public void Print()
    {
        Section("auto-ours", AutoTable);
        Section("auto-ours", AutoSummary);
        Section("auto-shuffled", AutoSummary);
        Section("auto-two", TwoThreads);
        Section("gmr-paper", Gmr);
        Section("complete", Proofs);
        Section("edac-one", Edac);
        Section("edac-all", Totals);
        Section("levels", Levels);
        Section("scale", Scale);
        Section("formats", Totals);
        Section("other", Proofs);
    }

    private static double GeometricMean(IEnumerable<double> ratios) =>
        Math.Exp(ratios.Select(ratio => Math.Log(ratio)).DefaultIfEmpty().Average());

    private static Dictionary<string, Run> Medians<TKey>(List<Run> seeds, Func<Run, TKey> key) =>
        seeds.GroupBy(run => run.Instance).ToDictionary(runs => runs.Key, runs => runs.OrderBy(key).ElementAt(runs.Count() / 2));

    private static void Header(params string[] names)
    {
        Row(names);
        Row([.. names.Select((_, i) => i == 0 ? "---" : "---:")]);
    }

    private static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static void Proofs(List<Run> runs)
    {
        Header("Instance", "Method", "Cost", "Proof, s");
        runs.ForEach(run => Row(run.Instance, run.Method, run.Cost, run.Proof));
    }

    private static void Scale(List<Run> runs)
    {
        Header("Instance", "First solution, s", "MB");
        runs.ForEach(run => Row(run.Instance, $"{run.FirstSolution:F2}", run.Megabytes));
    }

    private static void Totals(List<Run> runs)
    {
        Console.WriteLine($"Proved without error: {runs.Count(run => run.IsProved && run.Json["error"] is null)} of {runs.Count}");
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
        var (two, shuffled) = (Medians(results["auto-two"], run => run.Cost), results["auto-shuffled"].ToDictionary(run => run.Instance));
        Header("Instance", "Cost at 10 s", "Best peer's", "Two threads", "Proof, s", "Shuffled, s", "Best peer's, s");
        foreach (var run in runs)
        {
            var peer = PeerProof(run) is { } proof ? $"{proof.Proof} {proof.Method.Split(' ', '-')[0]}" : "-";
            var (onTwo, onShuffled) = (two.GetValueOrDefault(run.Instance), shuffled.GetValueOrDefault(run.Instance));
            Row(run.Instance, run.CostAt(10), PeerCost(run), onTwo?.Cost, run.Proof, onShuffled?.Proof, peer);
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

    private void TwoThreads(List<Run> runs)
    {
        Totals(runs);
        Console.WriteLine($"Best known as the median: {Medians(runs, run => run.Cost).Values.Count(run => run.Cost <= BestKnown(run))}");
    }

    private void Gmr(List<Run> runs)
    {
        var rivals = results["gmr-rival"].ToDictionary(run => run.Instance);
        var unscreened = results["gmr-unscreened"].ToDictionary(run => run.Instance);
        Header("Instance", "Cost", "The paper's", "Seconds", "toulbar2 in ten times as long", "Seconds with cpsat-only");
        foreach (var run in runs)
        {
            var (rival, slow) = (rivals.GetValueOrDefault(run.Instance), unscreened.GetValueOrDefault(run.Instance));
            Row(run.Instance, run.Cost, PaperCost(run), $"{run.Seconds:F2}", rival?.Cost, $"{slow?.Seconds:F2}");
        }

        var ours = runs.ToDictionary(run => run.Instance);
        var overRival = GeometricMean(rivals.Values.Select(rival => ours[rival.Instance].Cost!.Value / rival.Cost!.Value));
        var screenGain = GeometricMean(unscreened.Values.Select(slow => slow.Seconds / ours[slow.Instance].Seconds));
        Console.WriteLine($"\nCost over the paper's: {GeometricMean(runs.Select(run => run.Cost!.Value / PaperCost(run))):F3}");
        Console.WriteLine($"Cost over toulbar2's: {overRival:F3}");
        Console.WriteLine($"In all: {runs.Sum(run => run.Seconds):F1} s. Peak: {runs.Max(run => run.Megabytes)} MB");
        Console.WriteLine($"Calls answered by the screen: {runs.Sum(run => run.Counter("screenCalls"))}");
        Console.WriteLine($"Calls answered by CP-SAT: {runs.Sum(run => run.Counter("cpSatCalls"))}");
        Console.WriteLine($"Time with cpsat-only over time with the screen: {screenGain:F1}");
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
