using System.Net;
using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Output;

namespace MucWcsp.Cli.Reports;

/// <summary>One page with everything in it. Its policy forbids scripts and any use of the network.</summary>
internal static class HtmlReport
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>MucWcsp comparison</title>
        <style>
        body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1060px; margin: 2rem auto; padding: 0 1rem; }
        h2 { margin-top: 2.2rem; } p { color: #555; } .wide { overflow-x: auto; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; border-block: 2px solid #333; }
        th, td { padding: .2rem .7rem; text-align: right; white-space: nowrap; } thead { border-bottom: 1px solid #333; }
        tr > :first-child { text-align: left; } th[colspan] { text-align: center; } tbody tr:nth-child(even) { background: #f5f6f7; }
        .best { font-weight: 700; color: #00623f; } .error { font-weight: 700; color: #b00020; }
        .key { display: inline-block; width: 1.3em; height: .3em; margin: 0 .4em .2em .2em; }
        .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 460px), 1fr)); gap: 1rem; }
        figure { margin: 0; break-inside: avoid; } figcaption { font-weight: 600; overflow-wrap: anywhere; } svg { max-width: 100%; height: auto; }
        </style></head><body>
        """;

    public static void Write(Standings standings, TextWriter page)
    {
        var plots = new Plots(standings);
        var keys = standings
            .Methods.Select((method, i) => $"<span class=\"key\" style=\"background:{Plots.Colour(i)}\"></span>{Escape(method)}")
            .ToList();
        var legend = string.Join(" &nbsp; ", keys);
        page.WriteLine(Head);
        page.WriteLine($"<h1>{Escape(string.Join(" vs. ", standings.Methods))}</h1>");
        page.WriteLine(
            FormattableString.Invariant(
                $"<p>Instances: {standings.Instances.Count}. Time limit: {standings.TimeLimit} s. Threads: {standings.Threads}. Seeds: {string.Join(", ", standings.Seeds)}.</p>"
            )
        );
        foreach (var error in standings.Errors)
            page.WriteLine($"<p class=\"error\">Error: {Escape(error)}</p>");

        page.WriteLine(
            "<h2>Summary</h2><table><thead><tr><th>Method</th><th>Proved</th><th>Best cost</th><th>Anytime score</th><th>Errors</th></tr></thead><tbody>"
        );
        foreach (var (summary, key) in standings.Summaries.Zip(keys))
            page.WriteLine(
                $"<tr><td>{key}</td><td>{summary.Proved}</td><td>{summary.Best}</td><td>{Cell.Score(summary.Score)}</td><td>{summary.Errors}</td></tr>"
            );
        page.WriteLine(
            "</tbody></table><p>The anytime score is one minus the relative gap to the best cost, averaged over the time limit and the runs. "
                + "1 means the best cost at once, and 0 no solution.</p>"
        );

        WriteTable(standings, page);
        page.WriteLine($"<h2>Instances proved against time</h2><p>{legend}</p><figure>{plots.Proved()}</figure>");
        page.WriteLine(
            $"<h2>Bounds over time</h2><p>{legend}<br>A solid line is the best solution, a dashed line the proved bound, and a dot the end of the run.</p><div class=\"plots\">"
        );
        foreach (var standing in standings.Instances)
            page.WriteLine($"<figure><figcaption>{Escape(standing.Instance)}</figcaption>{plots.Bounds(standing)}</figure>");
        page.WriteLine("</div></body></html>");
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(Plain.Text(text));

    private static void WriteTable(Standings standings, TextWriter page)
    {
        string Known(string cell) => standings.HasBestKnown ? cell : "";
        page.WriteLine($"<h2>Time and cost</h2><div class=\"wide\"><table><thead><tr><th></th>{Known("<th></th>")}");
        foreach (var method in standings.Methods)
            page.Write($"<th colspan=\"2\">{Escape(method)}</th>");
        page.WriteLine(
            $"</tr><tr><th>Instance</th>{Known("<th>Best known</th>")}{string.Concat(standings.Methods.Select(_ => "<th>Time (s)</th><th>Cost</th>"))}</tr></thead><tbody>"
        );
        foreach (var standing in standings.Instances)
        {
            page.Write($"<tr><td>{Escape(standing.Instance)}</td>{Known($"<td>{Cell.Number(standing.BestKnown)}</td>")}");
            foreach (var cell in standings.Methods.Select(method => Cell.Of(standing, method)))
            {
                page.Write($"<td class=\"{(cell.IsFastest ? "best" : "")}\">{cell.Time}</td>");
                page.Write(
                    $"<td class=\"{(cell.HasError ? "error" : cell.IsBest ? "best" : "")}\">{Escape(cell.Cost)}{(cell.IsProved ? "*" : "")}{(cell.HasError ? " (error)" : "")}</td>"
                );
            }

            page.WriteLine("</tr>");
        }

        page.WriteLine($"</tbody></table></div><p>{Cell.Legend}</p>");
    }
}
