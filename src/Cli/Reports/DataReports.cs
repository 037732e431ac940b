using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsvHelper;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Cli.Reports;

/// <summary>results.csv and results.json: the same fields, a row for each run.</summary>
internal static class DataReports
{
    private static readonly (string Column, Func<Standing, Row, JsonNode?> Value)[] Fields =
    [
        ("instance", (standing, _) => standing.Instance),
        ("method", (_, row) => row.Method),
        ("seed", (_, row) => row.Job.Settings.Seed),
        ("status", (_, row) => row.Result.Status),
        ("cost", (_, row) => row.Result.Cost),
        ("lower_bound", (_, row) => row.Result.Maximize ? null : row.Result.Bound),
        ("seconds", (_, row) => row.Result.Seconds),
        ("upper_bound", (_, row) => row.Result.Maximize ? row.Result.Bound : null),
        ("best_known", (standing, _) => standing.BestKnown),
        ("anytime_score", (standing, row) => Math.Round(standing.Score(row), 4)),
        ("peak_megabytes", (_, row) => row.Result.PeakMegabytes),
        ("error", (standing, row) => standing.Error(row)),
    ];

    public static void WriteCsv(Standings standings, TextWriter text)
    {
        using var csv = new CsvWriter(
            text,
            new CsvHelper.Configuration.CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" },
            leaveOpen: true
        );
        var rows = standings.Rows.Select(r => Fields.Select(field => Inert(field.Value(r.Standing, r.Row))));
        foreach (var cells in rows.Prepend(Fields.Select(field => field.Column)))
        {
            foreach (var cell in cells)
                csv.WriteField(cell, cell.Any(",;\"\t\r\n".Contains));
            csv.NextRecord();
        }
    }

    public static void WriteJson(Standings standings, Stream stream)
    {
        using var writer = new Utf8JsonWriter(stream);
        new JsonObject
        {
            ["formatVersion"] = 1,
            ["timeLimit"] = standings.TimeLimit,
            ["threads"] = standings.Threads,
            ["runs"] = new JsonArray([.. standings.Rows.Select(r => Run(r.Standing, r.Row))]),
        }.WriteTo(writer);
    }

    /// <summary>A spreadsheet runs text that starts like a formula, unless an apostrophe goes first. Numbers keep their sign.</summary>
    private static string Inert(JsonNode? value) =>
        value?.ToString() is not { } text ? ""
        : value.GetValueKind() == JsonValueKind.String && (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
            ? "'" + text
        : text;

    private static JsonObject Run(Standing standing, Row row)
    {
        static string CamelCase(string column) =>
            string.Concat(column.Split('_').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));
        var bound = row.Result.Maximize ? "upperBound" : "lowerBound";
        return new JsonObject(Fields.Select(field => KeyValuePair.Create(CamelCase(field.Column), field.Value(standing, row))))
        {
            ["statistics"] = new JsonObject(
                row.Result.Statistics.Select(counter => KeyValuePair.Create(counter.Key, (JsonNode?)counter.Value))
            ),
            ["trace"] = new JsonArray([
                .. row.Result.Trace.Select(point => new JsonObject
                {
                    ["seconds"] = point.Seconds,
                    ["cost"] = point.Cost,
                    [bound] = point.Bound,
                }),
            ]),
        };
    }
}
