using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>The report on drawn networks, where auto meets the best of all peers on each.</summary>
internal static class Contest
{
    public static void Print(Results results, string name)
    {
        if (results[name] is not { Count: > 0 } runs)
            return;
        Console.WriteLine($"\n## {name}\n");
        Header("Network", "Cost", "Best peer's", "Proof, s", "Fastest peer's, s");
        List<(Run Ours, double? Cost, Run? Fastest)> rows = [];
        foreach (var instance in runs.GroupBy(run => run.Instance))
        {
            var (ours, peers) = (instance.Single(run => run.Method == "auto"), instance.Where(run => run.Method != "auto"));
            var (cost, fastest) = (peers.Min(run => run.Cost), peers.Where(run => run.IsProved).MinBy(run => run.Seconds));
            rows.Add((ours, cost, fastest));
            Row(instance.Key, ours.Cost, cost, ours.Proof, fastest is null ? "-" : $"{fastest.Proof} {fastest.Method}");
        }

        var byPeer = rows.FindAll(row => row.Fastest is not null);
        Console.WriteLine($"\nNo worse than the peers: {rows.Count(row => row.Cost is null || row.Ours.Cost <= row.Cost)} of {rows.Count}");
        Console.WriteLine($"Proved: {rows.Count(row => row.Ours.IsProved)}, and by a peer: {byPeer.Count}");
        Console.WriteLine($"Proved by a peer, and not by us: {byPeer.Count(row => !row.Ours.IsProved)}");
        var ratio = GeometricMean(byPeer.Select(row => row.Ours.Seconds / row.Fastest!.Seconds));
        Console.WriteLine($"Time over the fastest peer's where one proves, a miss as the limit: {ratio:F2}");
    }
}
