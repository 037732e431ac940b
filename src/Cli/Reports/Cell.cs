using System.Globalization;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Cli.Reports;

/// <summary>What every form of the table shows for one method on one instance: its time and its bound, as in the MUC paper.</summary>
internal sealed record Cell(string Time, string Cost, bool IsProved, bool IsBest, bool IsFastest, bool HasError)
{
    public const string Legend =
        "The best cost and the fastest proof are marked, and * is a proof. With several seeds, the median run is shown.";

    public static Cell Of(Standing standing, string method)
    {
        if (standing.Median(method) is not { Result: var result } row)
            return new("", "not run", false, false, false, false);
        var hasError = standing.Rows.Exists(other => other.Method == method && standing.Error(other) is not null);
        var cost = result.Cost is null
            ? result.Status == "unknown"
                ? "none"
                : result.Status
            : Number(result.Cost);
        return new(
            result.Seconds.ToString("F2", CultureInfo.InvariantCulture),
            cost,
            row.IsProved,
            standing.IsBest(row),
            standing.IsFastestProof(row),
            hasError
        );
    }

    public static string Number(decimal? number) => number?.ToString(CultureInfo.InvariantCulture) ?? "";

    public static string Score(double score) => score.ToString("F3", CultureInfo.InvariantCulture);
}
