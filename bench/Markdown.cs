namespace MucWcsp.Bench;

/// <summary>What all reports use.</summary>
internal static class Markdown
{
    public static double GeometricMean(IEnumerable<double> ratios) =>
        Math.Exp(ratios.Select(ratio => Math.Log(ratio)).DefaultIfEmpty().Average());

    public static IEnumerable<string[]> ReadTable(string path) => File.ReadLines(path).Skip(1).Select(line => line.Split('\t'));

    public static void Header(params string[] names)
    {
        Row(names);
        Row([.. names.Select((_, i) => i == 0 ? "---" : "---:")]);
    }

    public static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
