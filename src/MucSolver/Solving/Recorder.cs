using System.Diagnostics;
using System.Text.Json;
using MucWcsp.Backends;

namespace MucWcsp.Solving;

/// <summary>Turns the incumbent's improvements into progress reports, the trace and the result.</summary>
internal sealed class Recorder(IProgress<Improvement>? progress)
{
    private const double BoundSpacing = 1.02;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly List<Improvement> _trace = [];
    private int[]? _best;
    private bool _lastIsBound;

    public void Record(Incumbent incumbent, string engine)
    {
        var step = new Improvement(_clock.Elapsed, incumbent.Best is null ? null : incumbent.Cost, incumbent.LowerBound, engine);
        var isBound = incumbent.Best == _best;

        // The bound can rise millions of times, so steps that follow closely replace each other.
        if (isBound && _lastIsBound && _trace is [.., var before, var last] && last.Elapsed < before.Elapsed * BoundSpacing)
            _trace[^1] = step;
        else
            _trace.Add(step);
        (_best, _lastIsBound) = (incumbent.Best, isBound);
        progress?.Report(isBound ? step : step with { Assignment = _best!.AsReadOnly() });
    }

    public SolveResult Result(Incumbent incumbent, bool isTrusted) =>
        new()
        {
            Status = (incumbent.IsProved && isTrusted, incumbent.Best) switch
            {
                (true, null) => SolveStatus.Infeasible,
                (true, _) => SolveStatus.Optimal,
                (false, null) => SolveStatus.Unknown,
                _ => SolveStatus.Feasible,
            },
            Cost = incumbent.Best is null ? null : incumbent.Cost,
            LowerBound = isTrusted ? incumbent.LowerBound : 0,
            Assignment = incumbent.Best,
            CostProfile = incumbent.Profile?.Levels is { } levels
                ?
                [
                    .. levels
                        .Append((Cost: 0, Count: incumbent.Network.FirstFix - levels.Sum(level => level.Count)))
                        .Where(level => level.Count > 0),
                ]
                : null,
            RootLowerBound = incumbent.RootLowerBound,
            Elapsed = _clock.Elapsed,
            Trace = _trace,
            Statistics = Enum.GetValues<Counter>()
                .ToDictionary(c => JsonNamingPolicy.CamelCase.ConvertName(c.ToString()), c => incumbent.Statistics[c]),
            Message = incumbent.IsProved ? null : incumbent.Message,
            ProofFailure = incumbent.ProofFailure,
        };
}
