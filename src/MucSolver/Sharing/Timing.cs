namespace MucWcsp.Sharing;

/// <summary>The times of a shared solve. They bear on its speed, and never on its result.</summary>
/// <param name="Pace">How often the shared folder is looked at.</param>
/// <param name="Turn">How long a task keeps a subproblem before it hands back what is left.</param>
internal sealed record Timing(TimeSpan Pace, TimeSpan Turn)
{
    // With more tasks each looks less often, so that the load on the file server stays about the same.
    private const int MillisecondsPerTask = 10;
    private const int QuickestPace = 100;
    private const int SlowestPace = 2000;

    // The lower bound rises only when subproblems come back.
    private const double LongestTurnSeconds = 60;

    /// <summary>How long a stop may take: tasks are cancelled through a controller that may be slow, and hand their work back.</summary>
    public static TimeSpan Grace => TimeSpan.FromMinutes(4);

    /// <summary>How long the submitter searches by itself, for a good solution or an early proof.</summary>
    public TimeSpan Opening { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How late a report may be before its subproblem is offered again.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(5) + (20 * Pace);

    /// <summary>How long the reports of cancelled tasks are waited for.</summary>
    public TimeSpan LastCall { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>The submitter shows this often that it lives.</summary>
    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A task that hears nothing for this long ends. NFS may hide a change for a minute.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromMinutes(3);

    public long SliceTicks { get; init; } = 10_000_000;

    /// <summary>The turn while other tasks have nothing to do. A shorter one would be mostly waiting.</summary>
    public TimeSpan ShortTurn => 2 * Pace;

    public static Timing For(int tasks, TimeSpan checkpointInterval) =>
        new(
            TimeSpan.FromMilliseconds(Math.Clamp(tasks * MillisecondsPerTask, QuickestPace, SlowestPace)),
            TimeSpan.FromSeconds(Math.Min(checkpointInterval.TotalSeconds, LongestTurnSeconds))
        );
}
