using System.Runtime.ExceptionServices;
using Microsoft.Extensions.Logging;
using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>Shares the threads among engines by their weights. An engine that fails is dropped, and the others go on.</summary>
internal sealed partial class Scheduler(Incumbent incumbent, ILogger? logger)
{
    private readonly List<Arm> _arms = [];
    private readonly Lock _lock = new();
    private double _now;
    private ExceptionDispatchInfo? _failure;

    public void Add(Arm arm)
    {
        lock (_lock)
        {
            arm.Progress = _now;
            _arms.Add(arm);
        }
    }

    /// <summary>One thread's share of the work, until everything is solved or the solve is stopped.</summary>
    public void Work()
    {
        while (!incumbent.Stop.IsCancellationRequested)
        {
            Arm? next;
            lock (_lock)
            {
                _arms.RemoveAll(arm => !arm.IsBusy && (arm.IsRetired || arm.Bounds.IsSolved));

                // Engines that only improve solutions never end, so they do not keep a failed run alive.
                if (_arms.TrueForAll(arm => arm.Entry.IsPrimal))
                {
                    _failure?.Throw();
                    return;
                }

                next = _arms.Where(arm => !arm.IsBusy && (!arm.Entry.IsPrimal || arm.Bounds.Best is not null)).MinBy(arm => arm.Due);
                if (next is not null)
                    (next.IsBusy, _now) = (true, Math.Max(_now, Math.Min(next.Progress, _arms.Min(arm => arm.Due))));
            }

            if (next is null)
                Thread.Sleep(1);
            else
                Run(next);
        }
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "the engine {Engine} failed, and the others go on: {Cause}")]
    private static partial void LogFailure(ILogger logger, string engine, string cause);

    [LoggerMessage(Level = LogLevel.Debug, Message = "{Engine} ran for {Milliseconds} ms; its part is between {LowerBound} and {Cost}")]
    private static partial void LogSlice(ILogger logger, string engine, long milliseconds, long lowerBound, long cost);

    private void Run(Arm arm)
    {
        var start = Environment.TickCount64;
        try
        {
            arm.Run();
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
        if (logger is not null && milliseconds >= 100)
            LogSlice(logger, arm.Entry.Name, milliseconds, arm.Bounds.LowerBound, arm.Bounds.Cost);
        lock (_lock)
            arm.IsBusy = false;
    }
}
