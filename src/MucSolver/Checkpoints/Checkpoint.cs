using Microsoft.Extensions.Logging;
using MucWcsp.Backends;
using MucWcsp.Tables;

namespace MucWcsp.Checkpoints;

/// <summary>
/// Saves one solve, and gives it what an earlier one saved. No engine has to pause for it. A part gets saved work only if its network is
/// exactly the one that the work was done on, so other preprocessing costs the parts' progress and nothing else.
/// </summary>
internal sealed partial class Checkpoint : IDisposable
{
    private const string Name = "checkpoint";

    private readonly CheckpointFolder _folder;
    private readonly Incumbent _incumbent;
    private readonly ILogger? _logger;
    private readonly Snapshot _earlier;
    private volatile (Subproblem Part, string Digest)[]? _parts;

    private Checkpoint(string folder, Identity identity, Incumbent incumbent, ILogger? logger)
    {
        (_folder, _incumbent, _logger) = (new(folder), incumbent, logger);
        try
        {
            _earlier =
                _folder.Load(() => Warn($"{_folder.Latest} is damaged or missing, so the solve goes on from the one before it"))
                ?? new(identity, 0, null, []);
            if (_earlier.Identity.Mismatch(identity) is { } reason)
                throw new InputException(folder, 0, $"the checkpoint is for {reason}");
            Restore(incumbent, _earlier.Solution, _earlier.LowerBound);
        }
        catch
        {
            Dispose();
            throw;
        }

        incumbent.Prepared = Resume;
    }

    /// <summary>Null unless the options ask for a checkpoint.</summary>
    public static Checkpoint? Open(Incumbent incumbent, SolverOptions options) =>
        options.CheckpointDirectory is { } folder
            ? new(folder, Identity.Of(incumbent.Network, incumbent.Top), incumbent, options.Logger)
            : null;

    public static void CheckSupport(SolverOptions options)
    {
        if (options.Method is not (Method.Auto or Method.Edac or Method.Core or Method.Complete or Method.HittingSet))
            throw new LimitException("a checkpoint needs the method auto, edac, core, complete or hitting-set");
        if (options.Method == Method.Edac && options.Search == SearchStrategy.Dfs)
            throw new LimitException("a checkpoint needs the search hbfs");
        if (options.Valuation != Valuation.Sum)
            throw new LimitException("a checkpoint needs the valuation sum");
        if (options.Solutions is not null)
            throw new LimitException("a checkpoint cannot hold a list of solutions");
    }

    /// <summary>Waits as <see cref="WaitHandle.WaitAny(WaitHandle[], int)"/> does, and saves at intervals meanwhile.</summary>
    public void SaveUntil(WaitHandle[] ends, int milliseconds, TimeSpan interval)
    {
        var deadline = milliseconds == Timeout.Infinite ? long.MaxValue : Environment.TickCount64 + milliseconds;
        int Next() =>
            (int)Math.Clamp(Math.Min(Math.Ceiling(interval.TotalMilliseconds), deadline - Environment.TickCount64), 0, int.MaxValue);
        while (WaitHandle.WaitAny(ends, Next()) == WaitHandle.WaitTimeout && Environment.TickCount64 < deadline)
            Save();
    }

    /// <summary>Returns why it could not save, or null. The last good checkpoint stays, and the search can go on.</summary>
    public string? Save()
    {
        try
        {
            var parts = _incumbent.IsProved ? [] : _parts?.Select(own => SavedPart.Of(own.Part, own.Digest)).ToArray() ?? _earlier.Parts;

            // Bounds that have crossed show a fault, and what was saved before it is worth more.
            if (_parts?.Any(own => own.Part.LowerBound > own.Part.Cost) != true)
                _folder.Save(new(_earlier.Identity, _incumbent.LowerBound, _incumbent.Best, parts));
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var failure = $"the checkpoint could not be saved ({error.Message})";
            Warn(failure);
            return failure;
        }
    }

    public void Dispose() => _folder.Dispose();

    [LoggerMessage(Level = LogLevel.Warning, Message = "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);

    private static void Restore(IBounds bounds, int[]? solution, long lowerBound)
    {
        if (solution is not null)
            bounds.Offer(solution, Name);
        bounds.RaiseLowerBound(lowerBound, Name);
    }

    private void Resume(IReadOnlyList<Subproblem> parts)
    {
        var unclaimed = _earlier
            .Parts.GroupBy(saved => saved.Digest)
            .ToDictionary(twins => twins.Key, twins => new Queue<SavedPart>(twins));
        var digests = parts.Select(part => (part, Digest.Of(part.Network))).ToArray();
        foreach (var (part, digest) in digests)
        {
            var saved = unclaimed.TryGetValue(digest, out var twins) && twins.Count > 0 ? twins.Dequeue() : new(digest, 0, [], null);
            Restore(part, saved.Solution, saved.LowerBound);
            part.Saved = new(saved.Records);
        }

        if (unclaimed.Values.Any(twins => twins.Count > 0))
            Warn("the checkpoint was made with other preprocessing: its solution and bound are kept, and some of its search is not");
        _parts = digests;
    }

    private void Warn(string warning)
    {
        if (_logger is not null)
            LogWarning(_logger, warning);
    }
}
