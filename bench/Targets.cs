using System.Globalization;

namespace MucWcsp.Bench;

/// <summary>Prints the tables and ratios of docs/benchmarks.md, for the suites that have results.</summary>
internal sealed class Targets(Results results, string peersFile)
{
    private readonly Dictionary<string, string[]> _peers =
        File.ReadLines(peersFile).Skip(1).Select(line => line.Split('\t')).ToDictionary(row => Path.GetFileName(row[0]));

    public void Print()
    {
        Section("auto-ours", Auto);
        Section("gmr-paper", Gmr);
        Section("complete", runs => Table("instance | seconds to proof", runs.Select(run => $"{run.Instance} | {run.Proof}")));
        Section("edac-one", Edac);
        Section("levels", Levels);
        Section("scale", runs => Table("instance | first solution, s | MB", runs.Select(run => $"{run.Instance} | {run.FirstSolution:F2} | {run.Megabytes}")));
        Section("formats", runs => Console.WriteLine($"Proved {runs.Count(run => run.IsProved && run.Json["error"] is null)} of {runs.Count}; the slowest took {runs.Max(run => run.Seconds):F2} s."));
        Section("other", runs => Table("instance | method | cost | seconds to proof", runs.Select(run => $"{run.Instance} | {run.Method} | {run.Cost} | {run.Proof}")));
    }

    private static double GeometricMean(IEnumerable<double> ratios) => Math.Exp(ratios.Select(ratio => Math.Log(ratio)).DefaultIfEmpty().Average());

    private static void Table(string header, IEnumerable<string> rows) =>
        Console.WriteLine($"| {header} |\n|{string.Concat(header.Split('|').Select((_, i) => i == 0 ? " --- |" : " ---: |"))}\n{string.Concat(rows.Select(row => $"| {row} |\n"))}");

    private static void Levels(List<Run> runs)
    {
        var classes = runs.GroupBy(run => run.Instance[..run.Instance.LastIndexOf('-')]).ToList();
        Table($"level | {string.Join(" | ", classes.Select(c => $"{c.Key} nodes | seconds"))}", runs.Select(run => run.Method).Distinct().Select(method =>
            $"{method} | " + string.Join(" | ", classes.Select(c => c.Where(run => run.Method == method).ToList())
                .Select(own => $"{own.Average(run => run.Counter("nodes")):F0}{(own.TrueForAll(run => run.IsProved) ? "" : "+")} | {own.Average(run => run.Seconds):F2}"))));
    }

    private void Section(string name, Action<List<Run>> print)
    {
        if (results[name] is not { Count: > 0 } runs) return;
        Console.WriteLine($"\n## {name}\n");
        print(runs);
    }

    private double Published(Run run, int column) => double.Parse(_peers[run.Instance][column], CultureInfo.InvariantCulture);

    private void Auto(List<Run> ours)
    {
        var (peers, two, shuffled) = (results["auto-peers"].ToLookup(run => run.Instance), results["auto-two"].ToLookup(run => run.Instance), results["auto-shuffled"]);
        double? PeerCost(Run run) => peers[run.Instance].Min(peer => peer.CostAt(10.5));
        Run? PeerProof(Run run) => peers[run.Instance].Where(peer => peer.IsProved).MinBy(peer => peer.Seconds);
        double? Median(Run run) => two[run.Instance].Select(seed => seed.Cost).Order().ElementAtOrDefault(two[run.Instance].Count() / 2);
        Table("instance | best known | ours at 10 s | best peer at 10 s | ours, 2 threads | our proof, s | shuffled, s | best peer's proof, s", ours.Select(run =>
            $"{run.Instance} | {Published(run, 1)} | {run.CostAt(10)} | {PeerCost(run)} | {Median(run)} | {run.Proof} | {shuffled.Find(s => s.Instance == run.Instance)?.Proof} | "
            + (PeerProof(run) is { } peer ? $"{peer.Proof} {peer.Method.Split(' ', '-')[0]}" : "-")));
        foreach (var (label, runs) in new[] { ("As given", ours), ("Shuffled", shuffled) }.Where(set => set.Item2.Count > 0))
        {
            var slow = runs.FindAll(run => PeerProof(run) is { Seconds: > 1 });
            Console.WriteLine($"{label}: no worse than the peers at 10 s on {runs.Count(run => !(PeerCost(run) < run.CostAt(10)))} of {runs.Count}, "
                + $"best known on {runs.Count(run => run.CostAt(10) <= Published(run, 1))}; proved {runs.Count(run => run.IsProved)}, the peers {runs.Count(run => PeerProof(run) is not null)}, "
                + $"only they {runs.Count(run => !run.IsProved && PeerProof(run) is not null)}; time ratio {GeometricMean(slow.Select(run => run.Seconds / PeerProof(run)!.Seconds)):F2} "
                + $"on the {slow.Count} where they need over a second, {GeometricMean(runs.Except(slow).Where(run => PeerProof(run) is not null).Select(run => run.Seconds / PeerProof(run)!.Seconds)):F1} on the rest; "
                + $"peak {runs.Max(run => run.Megabytes)} MB.");
        }

        Console.WriteLine($"The peers reach the best known cost on {ours.Count(run => PeerCost(run) <= Published(run, 1))}, and two threads on {ours.Count(run => Median(run) <= Published(run, 1))} "
            + $"(peak {two.SelectMany(runs => runs).Select(run => run.Megabytes).DefaultIfEmpty().Max()} MB).");
    }

    private void Gmr(List<Run> runs)
    {
        var (rivals, unscreened) = (results["gmr-rival"].ToDictionary(run => run.Instance), results["gmr-unscreened"].ToDictionary(run => run.Instance));
        Table("instance | cost | the paper's | seconds | toulbar2 in ten times as long | seconds with cpsat-only", runs.Select(run =>
            $"{run.Instance} | {run.Cost} | {Published(run, 3)} | {run.Seconds:F2} | {rivals.GetValueOrDefault(run.Instance)?.Cost} | {unscreened.GetValueOrDefault(run.Instance)?.Seconds:F2}"));
        Console.WriteLine($"Cost over the paper's {GeometricMean(runs.Select(run => run.Cost!.Value / Published(run, 3))):F3}, "
            + $"over toulbar2's {GeometricMean(runs.Where(run => rivals.ContainsKey(run.Instance)).Select(run => run.Cost!.Value / rivals[run.Instance].Cost!.Value)):F3}; "
            + $"{runs.Sum(run => run.Seconds):F1} s in all, peak {runs.Max(run => run.Megabytes)} MB; the screen answers "
            + $"{runs.Sum(run => run.Counter("screenCalls"))} calls and CP-SAT {runs.Sum(run => run.Counter("cpSatCalls"))}; "
            + $"cpsat-only takes {GeometricMean(runs.Where(run => unscreened.ContainsKey(run.Instance)).Select(run => unscreened[run.Instance].Seconds / run.Seconds)):F1} times as long.");
    }

    private void Edac(List<Run> runs)
    {
        Dictionary<string, double> Medians(List<Run> seeds) => seeds.Where(run => run.IsProved).GroupBy(run => run.Instance)
            .ToDictionary(group => group.Key, group => group.Select(run => run.Seconds).Order().ElementAt(group.Count() / 2));
        var (one, two, rivals) = (Medians(runs), Medians(results["edac-two"]), results["edac-rival"].ToDictionary(run => run.Instance));
        Table("instance | edac, s | toulbar2, s | ratio | two threads, s | speed-up", one.Keys.Select(name =>
            $"{name} | {one[name]:F2} | {rivals[name].Proof} | {one[name] / rivals[name].Seconds:F2} | {two[name]:F2} | {one[name] / two[name]:F2}"));
        Console.WriteLine($"Geometric mean of the ratios {GeometricMean(one.Keys.Select(name => one[name] / rivals[name].Seconds)):F2}.");
        if (results["edac-all"] is { Count: > 0 } all) Console.WriteLine($"On all files within 10 s: proved {all.Count(run => run.IsProved)}, peak {all.Max(run => run.Megabytes)} MB.");
    }
}
