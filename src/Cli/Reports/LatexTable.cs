using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Output;

namespace MucWcsp.Cli.Reports;

/// <summary>The table as a tabular that needs no package.</summary>
internal static class LatexTable
{
    public static void Write(Standings standings, TextWriter text)
    {
        var known = standings.HasBestKnown;
        void Row(string first, string best, IEnumerable<string> rest) =>
            text.WriteLine($"{string.Join(" & ", known ? [first, best, .. rest] : rest.Prepend(first))} \\\\");
        static string Bold(string cell, bool isBold) => isBold ? $"\\textbf{{{cell}}}" : cell;

        text.WriteLine(
            $"% {Cell.Legend}\n\\begin{{tabular}}{{l{(known ? "r" : "")}{string.Concat(standings.Methods.Select(_ => "|rr"))}}}\n\\hline"
        );
        Row("", "", standings.Methods.Select(method => $"\\multicolumn{{2}}{{c}}{{{Escape(method)}}}"));
        Row("Instance", "Best known", standings.Methods.Select(_ => "Time (s) & Cost"));
        text.WriteLine("\\hline");
        foreach (var standing in standings.Instances)
        {
            Row(
                Escape(standing.Instance),
                Cell.Number(standing.BestKnown),
                standings
                    .Methods.Select(method => Cell.Of(standing, method))
                    .Select(cell =>
                        $"{Bold(cell.Time, cell.IsFastest)} & {Bold(cell.Cost, cell.IsBest)}{(cell.IsProved ? "$^*$" : "")}{(cell.HasError ? " (error)" : "")}"
                    )
            );
        }

        text.WriteLine("\\hline\n\\end{tabular}");
    }

    /// <summary>
    /// Brackets and stars are braced, since at the start of a row they would be read as part of the line break before it.
    /// </summary>
    private static string Escape(string name) =>
        string.Concat(
                Plain
                    .Text(name)
                    .Select(c =>
                        c switch
                        {
                            '\\' => "\\textbackslash{}",
                            '~' => "\\textasciitilde{}",
                            '^' => "\\textasciicircum{}",
                            '<' => "\\textless{}",
                            '>' => "\\textgreater{}",
                            '|' => "\\textbar{}",
                            '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{c}",
                            '[' or ']' or '*' => $"{{{c}}}",
                            _ => $"{c}",
                        }
                    )
            )
            .Replace("--", "-{}-", StringComparison.Ordinal);
}
