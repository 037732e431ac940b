using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Logging;
using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>
/// Hands out slices. The part that has had the least time goes next, and in it the engine whose <see cref="Shares"/> pay for a turn
/// soonest. An engine that fails is dropped, and the others go on.
/// </summary>
internal sealed partial class Scheduler(Incumbent incumbent, ILogger? logger)
{
    private const int ShortestLoggedSlice = 100;

    private readonly List<Team> _teams = [];
    private readonly Lock _lock = new();
    private ExceptionDispatchInfo? _failure;

    /// <summary>
    /// When a short search ends, by <see cref="Environment.TickCount64"/>. It does not take up the long slices of an earlier run.
    /// </summary>
    public long? Deadline { get; init; }

    public void Add(Arm arm)
    {
        lock (_lock)
        {
            if (_teams.Count == 0 || _teams[^1].Bounds != arm.Bounds)
            {
                _teams.Add(new Team(arm.Bounds, arm.Bounds.LowerBound));
                Remember(arm.Bounds, "team", _teams[^1].Restore, _teams[^1].Save);
            }

            _teams[^1].Arms.Add(arm);
            Remember(arm.Bounds, $"arm {arm.Name}", arm.Restore, arm.Save);
        }
    }

    /// <summary>One thread's share of the work, until everything is solved or the solve is stopped.</summary>
    public void Work()
    {
        while (!incumbent.Stop.IsCancellationRequested && !(Environment.TickCount64 >= Deadline))
        {
            (Team Team, Arm Arm)? next;
            lock (_lock)
            {
                _teams.RemoveAll(team => team.Bounds.IsSolved || !team.Arms.Exists(arm => arm.CanRun));

                // Engines that only improve solutions never end, so they do not keep a failed run alive.
                if (
                    _teams.Count == 0
                    || (_failure is not null && _teams.TrueForAll(team => team.Arms.TrueForAll(arm => arm.Entry.Role == Role.Improver)))
                )
                {
                    _failure?.Throw();
                    return;
                }

                next = Choose();
            }

            if (next is var (chosen, arm))
                Run(chosen, arm);
            else
                Thread.Sleep(1);
        }
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "the engine {Engine} failed, and the others go on: {Cause}")]
    private static partial void LogFailure(ILogger logger, string engine, string cause);

    [LoggerMessage(Level = LogLevel.Debug, Message = "{Engine} ran for {Milliseconds} ms; its part is between {LowerBound} and {Cost}")]
    private static partial void LogSlice(ILogger logger, string engine, long milliseconds, long lowerBound, long cost);

    private void Remember(IBounds bounds, string name, Action<BinaryReader> restore, Action<BinaryWriter> save)
    {
        if (Deadline is not null || bounds.Saved is not { } saved)
            return;
        saved.Read(name, restore);
        saved.Follow(name, writer =>
        {
            lock (_lock)
                save(writer);
        });
    }

    private (Team, Arm)? Choose()
    {
        if (_teams.Where(team => team.Arms.Exists(arm => arm is { CanRun: true, IsBusy: false })).MinBy(team => team.Spent) is not { } team)
            return null;
        var arms = team.Arms.FindAll(arm => arm.CanRun);
        Shares.Assign(arms, team.Floor, team.Spent);
        var next = arms.Where(arm => !arm.IsBusy).MinBy(arm => (arm.Price - arm.Credit) / arm.Share)!;
        next.IsBusy = true;
        return (team, next);
    }

    private void Run(Team team, Arm arm)
    {
        var (start, used) = (Environment.TickCount64, 0L);
        try
        {
            used = arm.Run();
        }
        catch (OperationCanceledException) when (arm.Bounds.Stop.IsCancellationRequested)
        {
            arm.IsRetired = true;
        }
        catch (Exception error) when (error is not ContradictionException)
        {
            (arm.IsRetired, _failure) = (true, ExceptionDispatchInfo.Capture(error));
            if (logger is not null)
                LogFailure(logger, arm.Entry.Name, error.Message);
        }

        var milliseconds = Environment.TickCount64 - start;
        if (logger is not null && milliseconds >= ShortestLoggedSlice)
            LogSlice(logger, arm.Entry.Name, milliseconds, arm.Bounds.LowerBound, arm.Bounds.Cost);
        lock (_lock)
        {
            arm.Review();
            team.Charge(arm, used);
            arm.IsBusy = false;
        }
    }

    /// <summary>The engines of one part.</summary>
    private sealed class Team(IBounds bounds, long floor)
    {
        public IBounds Bounds => bounds;

        public long Floor { get; private set; } = floor;

        public List<Arm> Arms { get; } = [];

        public double Spent { get; private set; }

        public void Save(BinaryWriter writer) => writer.Put(Floor, (long)Spent);

        public void Restore(BinaryReader reader) => (Floor, Spent) = (reader.Long(), reader.Long());

        public void Charge(Arm runner, long ticks)
        {
            Spent += ticks;
            foreach (var arm in Arms.Where(arm => arm.CanRun))
                arm.Credit += (arm.Share * ticks) - (arm == runner ? ticks : 0);
            Arms.RemoveAll(arm => arm.IsRetired && (arm == runner || !arm.IsBusy));
        }
    }
}
