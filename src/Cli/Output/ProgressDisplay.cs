using System.Globalization;

namespace MucWcsp.Cli.Output;

/// <summary>
/// Shows the bounds on standard error, and keeps the solution file current. A terminal gets one line that is redrawn;
/// a pipe gets a line for each solution, and for the bound about once a second.
/// </summary>
internal sealed class ProgressDisplay : IProgress<Improvement>, IDisposable
{
    private readonly Network _network;
    private readonly CostUnits _units;
    private readonly Session _session;
    private readonly string? _output;
    private readonly bool _isLive;
    private readonly Timer _timer;
    private readonly Lock _lock = new();
    private Improvement? _latest;
    private Improvement? _shown;
    private string? _shownNote;
    private bool _isFinished;

    public ProgressDisplay(Network network, Session session, string? output)
    {
        (_network, _units, _session, _output) = (network, network.Units, session, output);
        _isLive = CanRedraw(session);
        _timer = new Timer(_ => Show(), null, _isLive ? 100 : 1000, _isLive ? 100 : 1000);
    }

    /// <summary>Why the solution file could not be written the last time. The search goes on regardless.</summary>
    public string? WriteFailure { get; private set; }

    /// <summary>What to show beside the bounds.</summary>
    public Func<string?>? Note { get; init; }

    public static bool CanRedraw(Session session) =>
        !Console.IsErrorRedirected && !session.IsVerbose && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public void Report(Improvement value)
    {
        _latest = value;
        if (value.Assignment is null)
            return;
        if (_output is not null)
            Save(_output, value.Assignment);
        if (!_isLive)
            Show();
    }

    public void Finish()
    {
        lock (_lock)
        {
            if (!_isLive)
                Show();
            else if (!_isFinished)
                Console.Error.Write("\r\e[K");
            _isFinished = true;
        }
    }

    public void Dispose()
    {
        Finish();
        _timer.Dispose();
    }

    private void Save(string path, IReadOnlyList<int> assignment)
    {
        try
        {
            SolutionFile.Save(path, assignment, _network);
            WriteFailure = null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            WriteFailure = $"the solution could not be written ({error.Message})";
        }
    }

    private void Show()
    {
        lock (_lock)
        {
            var (step, note) = (_latest, Note?.Invoke());
            if (_isFinished || (!_isLive && ReferenceEquals(step, _shown) && note == _shownNote))
                return;
            (_shown, _shownNote) = (step, note);
            var line = string.Create(CultureInfo.InvariantCulture, $"{_session.Elapsed.TotalSeconds,7:F2} s  {Describe(step)}  {note}")
                .TrimEnd();

            // With wrapping off, a narrow terminal cuts the line instead of scrolling.
            Console.Error.Write(_isLive ? $"\r\e[?7l{line}\e[K\e[?7h" : line + "\n");
        }
    }

    private string Describe(Improvement? step)
    {
        if (step is null)
            return "preparing";
        var bound = $"{(_units.Maximize ? "upper" : "lower")} bound {_units.Format(step.LowerBound)}";
        if (step.Cost is not { } cost)
            return $"no solution  {bound}  {step.Engine}";
        var (best, proved) = (_units.ToFileUnits(cost), _units.ToFileUnits(step.LowerBound));
        var gap = best == proved ? 0 : 100 * Math.Abs(best - proved) / Math.Max(Math.Abs(best), Math.Abs(proved));
        return string.Create(CultureInfo.InvariantCulture, $"cost {best}  {bound}  gap {gap:F2}%  {step.Engine}");
    }
}
