using System.Globalization;
using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>The report on field.tsv.</summary>
internal static class Field
{
    private const double Limit = 10;

    // The table's energies have three decimals.
    private const double Rounding = 5e-4;

    public static void Print(Results results, string table)
    {
        var (runs, peers) = (results["field-ours"], results["field-peer"].ToDictionary(run => Name(run.Instance)));
        if (runs.Count == 0)
            return;
        Console.WriteLine("\n## field\n");
        Header("Instance", "Cost", "Peer's", "Proof, s", "Peer's, s", "Peer");
        List<(bool IsNoWorse, Run Ours, Run Peer, bool IsListedProof)> rows = [];
        foreach (var row in ReadTable(table))
        {
            var name = Name(Path.GetFileNameWithoutExtension(Path.GetFileNameWithoutExtension(row[0])));
            var (ours, peer) = (runs.Single(run => Name(run.Instance) == name), peers[name]);

            // CP-SAT's cost is in the units of a converted file, so there the table's alone counts.
            var listed = double.Parse(row[4], CultureInfo.InvariantCulture);
            var cost = row[3].StartsWith("cpsat", StringComparison.Ordinal) ? listed : Math.Min(listed, peer.Cost ?? listed);
            rows.Add((ours.Cost <= cost + Rounding, ours, peer, row[5] != "-"));
            Row(name, $"{ours.Cost:0.###}", $"{cost:0.###}", ours.Proof, peer.Proof, row[3]);
        }

        double Time(Run run) => run.IsProved ? run.Seconds : Limit;
        var both = rows.FindAll(row => row.Ours.IsProved && row.Peer.IsProved);
        var byPeer = rows.FindAll(row => row.Peer.IsProved);
        Console.WriteLine($"\nNo worse than the peer: {rows.Count(row => row.IsNoWorse)} of {rows.Count}");
        Console.WriteLine($"Proved: {rows.Count(row => row.Ours.IsProved)}, and by the peer: {byPeer.Count}");
        Console.WriteLine($"Proved in the table, and not by us: {rows.Count(row => row.IsListedProof && !row.Ours.IsProved)}");
        Console.WriteLine(
            $"Time ratio on the {both.Count} that both prove: {GeometricMean(both.Select(row => row.Ours.Seconds / row.Peer.Seconds)):F2}"
        );
        Console.WriteLine(
            $"On all that the peer proves, a miss as {Limit} s: {GeometricMean(byPeer.Select(row => Time(row.Ours) / row.Peer.Seconds)):F2}"
        );
        Console.WriteLine($"Peak: {runs.Max(run => run.Megabytes)} MB");
        var shuffled = results["field-shuffled"];
        Console.WriteLine($"Shuffled, not proved: {string.Join(", ", shuffled.Where(run => !run.IsProved).Select(run => run.Instance))}");
        var ratio = GeometricMean(shuffled.Select(run => Time(run) / Time(peers[Name(run.Instance)])));
        Console.WriteLine($"Shuffled, over the peer's time as given: {ratio:F2}");
    }

    private static string Name(string instance) => Path.GetFileName(instance);
}
