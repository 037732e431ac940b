using System.Globalization;
using static MucWcsp.Bench.Markdown;

namespace MucWcsp.Bench;

/// <summary>The report on proof files, from the tables that bench/run writes.</summary>
internal static class Certificates
{
    public static void Print(string folder)
    {
        if (Read(folder, "timed") is not { Count: > 0 } timed)
            return;
        Console.WriteLine("\n## proofs\n");
        Header("Instance", "Plain, s", "With a proof, s", "verify, s", "Proof, MB");
        var medians = timed
            .GroupBy(row => row.Name)
            .Select(rows =>
                rows.First() with
                {
                    Plain = Median(rows, row => row.Plain),
                    With = Median(rows, row => row.With),
                    Check = Median(rows, row => row.Check),
                }
            )
            .ToList();
        medians.ForEach(row => Row(row.Name, $"{row.Plain:F2}", $"{row.With:F2}", $"{row.Check:F2}", $"{row.Megabytes:F2}"));
        Console.WriteLine($"\nCertified: {timed.Count(row => row.Verdict == "optimal")} of {timed.Count} runs");
        Console.WriteLine($"With a proof over plain: {GeometricMean(medians.Select(row => row.With / row.Plain)):F2}");
        Console.WriteLine($"Checking over solving with a proof: {GeometricMean(medians.Select(row => row.Check / row.With)):F2}");
        foreach (var name in new[] { "files", "recorders" })
        {
            var rows = Read(folder, name);
            Console.WriteLine($"\nCertified {name}: {rows.Count(row => row.Verdict == "optimal")} of {rows.Count}\n");
            Header("Instance", "Verdict", "With a proof, s", "verify, s", "Proof, MB");
            foreach (var row in rows.OrderBy(row => row.Name))
                Row(row.Name, row.Verdict, $"{row.With:F2}", $"{row.Check:F2}", $"{row.Megabytes:F2}");
        }
    }

    private static double Median(IEnumerable<Certified> rows, Func<Certified, double> figure) =>
        rows.Select(figure).Order().ElementAt(rows.Count() / 2);

    private static List<Certified> Read(string folder, string name)
    {
        static double Number(string text) => text == "-" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
        var path = Path.Combine(folder, $"{name}.tsv");
        var rows = (File.Exists(path) ? File.ReadLines(path) : []).Select(line => line.Split('\t'));
        return [.. rows.Select(row => new Certified(row[0], row[2], Number(row[3]) / 1e6, Number(row[4]), Number(row[5]), Number(row[6])))];
    }

    private sealed record Certified(string Name, string Verdict, double Megabytes, double Plain, double With, double Check);
}
