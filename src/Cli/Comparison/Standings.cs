namespace MucWcsp.Cli.Comparison;

internal sealed record Row(Job Job, RunResult Result)
{
    public string Method => Job.Settings.Method;

    public bool IsProved => Result.Status is "optimal" or "infeasible";
}

/// <summary>The runs of one instance. Costs are compared by their rank, which is lower for better in either sense.</summary>
internal sealed class Standing(string instance, List<Row> rows, decimal? bestKnown)
{
    private readonly int _sign = rows.Exists(row => row.Result.Maximize) ? -1 : 1;

    public string Instance => instance;

    public List<Row> Rows => rows;

    public decimal? BestKnown => bestKnown;

    /// <summary>The best cost of any run, or the best known one.</summary>
    public decimal? Reference => _sign * rows.Select(row => row.Result.Cost).Append(bestKnown).Min(cost => _sign * cost);

    /// <summary>The method's median run over the seeds, by cost and then by time; of two middle ones the worse.</summary>
    public Row? Median(string method) =>
        rows.Where(row => row.Method == method).OrderBy(row => (Rank(row), !row.IsProved, row.Result.Seconds)).ToList()
            is { Count: > 0 } runs
            ? runs[runs.Count / 2]
            : null;

    /// <summary>Whether no method's median run ends better than this one.</summary>
    public bool IsBest(Row row) =>
        (row.Result.Cost is not null || row.IsProved) && rows.TrueForAll(other => Rank(Median(other.Method)!) >= Rank(row));

    public bool IsFastestProof(Row row) =>
        row.IsProved
        && rows.TrueForAll(other => Median(other.Method) is not { IsProved: true } rival || rival.Result.Seconds >= row.Result.Seconds);

    /// <summary>What is wrong with a run: its own failure, or a bound that another run's solution refutes.</summary>
    public string? Error(Row row) =>
        row.Result.Error
        ?? rows.Where(other =>
                other.Result.Cost is { } cost && (row.Result.Status == "infeasible" || _sign * row.Result.Bound > _sign * cost)
            )
            .Select(other =>
                FormattableString.Invariant(
                    $"its {(row.Result.Status == "infeasible" ? "claim of infeasibility" : $"bound {row.Result.Bound}")} contradicts the cost {other.Result.Cost} of {other.Method}"
                )
            )
            .FirstOrDefault();

    /// <summary>
    /// One minus the primal gap to the reference, averaged over the time limit (Berthold's primal integral). No solution is a gap
    /// of one.
    /// </summary>
    public double Score(Row row)
    {
        var limit = Math.Max(row.Job.Settings.TimeLimit, 1e-3);
        if (row.Result.Status == "infeasible")
            return Reference is null ? Math.Max(0, 1 - (row.Result.Seconds / limit)) : 0;
        double score = 0,
            quality = 0;
        foreach (var point in row.Result.Trace.Where(point => point.Cost is not null && point.Seconds < limit))
        {
            var (cost, best) = ((double)point.Cost!, (double)Reference!);
            var now = cost == best ? 1 : Math.Max(0, 1 - (Math.Abs(cost - best) / Math.Max(Math.Abs(cost), Math.Abs(best))));
            (score, quality) = (score + ((now - quality) * (1 - (point.Seconds / limit))), now);
        }

        return score;
    }

    private decimal Rank(Row row) => _sign * row.Result.Cost ?? (row.IsProved ? decimal.MaxValue - 1 : decimal.MaxValue);
}

internal sealed record MethodSummary(string Method, int Proved, int Best, int Errors, double Score);

/// <summary>All rows of a comparison, by instance.</summary>
internal sealed record Standings(
    IReadOnlyList<string> Methods,
    IReadOnlyList<Standing> Instances,
    IReadOnlyList<int> Seeds,
    double TimeLimit,
    int Threads
)
{
    public IEnumerable<(Standing Standing, Row Row)> Rows => Instances.SelectMany(standing => standing.Rows.Select(row => (standing, row)));

    public bool HasBestKnown => Instances.Any(standing => standing.BestKnown is not null);

    public IEnumerable<string> Errors =>
        Rows.Select(r =>
                r.Standing.Error(r.Row) is { } error
                    ? $"{r.Standing.Instance}, {r.Row.Method}, seed {r.Row.Job.Settings.Seed}: {error}"
                    : null
            )
            .OfType<string>();

    public IEnumerable<MethodSummary> Summaries =>
        Methods.Select(method => new MethodSummary(
            method,
            Instances.Count(standing => standing.Median(method) is { IsProved: true }),
            Instances.Count(standing => standing.Median(method) is { } row && standing.IsBest(row)),
            Rows.Count(r => r.Row.Method == method && r.Standing.Error(r.Row) is not null),
            Rows.Where(r => r.Row.Method == method).Select(r => r.Standing.Score(r.Row)).DefaultIfEmpty().Average()
        ));
}
