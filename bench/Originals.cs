using System.Globalization;
using System.Text.Json.Nodes;
using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>The report on originals.tsv, from the results of solve and of native.py's check.</summary>
internal static class Originals
{
    public static void Print(Results results, string folder, string table)
    {
        var peers = results["originals-peers"].ToLookup(run => run.Instance);
        if (peers.Count == 0)
            return;
        Console.WriteLine("\n## originals\n");
        Header("Problem", "Option", "Target", "Reached at, s", "Value", "Proof, s", "toulbar2", "CP-SAT");
        var (confirmed, slowestStart) = (0, 0.0);
        foreach (var row in ReadTable(table))
        {
            var (name, isSpot) = (Path.GetFileName(row[0]).Split('.')[0], row[0].Contains(".spot", StringComparison.Ordinal));
            var result = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, $"{name}.json")))!;
            var steps = result["trace"]!.AsArray().Where(step => step!["cost"] is not null).ToList();
            var (target, sign) = (double.Parse(row[2], CultureInfo.InvariantCulture), isSpot ? -1 : 1);
            var reached = steps.Find(step => sign * (double)step!["cost"]! <= sign * target)?["seconds"];
            var proof =
                (string)result["status"]! == "optimal"
                    ? $"{(double)result["seconds"]!:F2}"
                    : $"bound {result[isSpot ? "upperBound" : "lowerBound"]}";

            // The encoding of a SPOT5 problem minimises the weight left out, and its upper bound is one above the total.
            long Total() =>
                long.Parse(File.ReadLines(Path.Combine(folder, $"{name}.wcsp")).First().Split(' ')[^1], CultureInfo.InvariantCulture) - 1;
            string Peer(string method) =>
                peers[name].FirstOrDefault(run => run.Method == method) is not { } run ? ""
                : run.Json["error"] is not null ? "failed"
                : run.Cost is null ? "none"
                : $"{(isSpot ? Total() - run.Cost : run.Cost)}{(run.IsProved ? $" in {run.Proof}" : "")}";
            Row(
                name,
                row[1],
                row[2],
                reached is null ? "-" : $"{(double)reached:F2}",
                result["cost"],
                proof,
                Peer("toulbar2"),
                Peer("cpsat-direct")
            );
            confirmed += File.ReadAllText(Path.Combine(folder, $"{name}.checked")).Trim() == $"{result["cost"]}" ? 1 : 0;
            slowestStart = Math.Max(slowestStart, (double)steps[0]!["seconds"]!);
        }

        Console.WriteLine($"\nConfirmed by native.py: {confirmed}. Latest first plan: {slowestStart:F2} s");
    }
}
