using System.Text.Json.Nodes;

namespace MucWcsp.Bench;

/// <summary>One row of a results.json.</summary>
internal sealed record Run(JsonNode Json)
{
    public string Instance => (string)Json["instance"]!;

    public string Method => ((string)Json["method"]!).Replace("exec:", "", StringComparison.Ordinal);

    public double? Cost => (double?)Json["cost"];

    public double Seconds => (double)Json["seconds"]!;

    public double Megabytes => (double)Json["peakMegabytes"]!;

    public bool IsProved => (string)Json["status"]! == "optimal";

    public bool IsSettled => IsProved || (string)Json["status"]! == "infeasible";

    public string Proof => IsProved ? $"{Seconds:F2}" : "-";

    public double Counter(string name) => (double?)Json["statistics"]![name] ?? 0;

    public double? CostAt(double seconds) =>
        Json["trace"]!.AsArray().Where(point => (double)point!["seconds"]! <= seconds).Min(point => (double?)point!["cost"]);
}

/// <summary>The comparisons in a folder, by the start of their names.</summary>
internal sealed class Results(string folder)
{
    public List<Run> this[string name] =>
        [
            .. Directory
                .GetDirectories(folder, $"{name}*")
                .Order()
                .Select(path => Path.Combine(path, "results.json"))
                .Where(File.Exists)
                .SelectMany(path => JsonNode.Parse(File.ReadAllText(path))!["runs"]!.AsArray())
                .Select(row => new Run(row!)),
        ];
}
