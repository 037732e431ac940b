namespace MucWcsp.Cli.Slurm;

/// <summary>
/// Runs a command once for each index, as job arrays over a shared file system, and waits for the results. Arrays are fed in as
/// the cluster takes them. Its limits on submitted jobs may be set at several levels, and other jobs count towards them, so they
/// are found by trying.
/// </summary>
internal sealed class SlurmTasks(SlurmCommands slurm, IReadOnlyList<string> sbatchOptions, int? mostAtOnce = null)
{
    // The controller is shared, so after the first minute it is asked only every ten seconds.
    private const int EagerSeconds = 60;
    private const int PollSeconds = 10;
    private const int MostFailedPolls = 30;

    // A job that has just ended may count towards a limit for a moment.
    private const int MostIdleRefusals = 5;

    // NFS may trust what it knows of a folder for a minute (acdirmax).
    private const int FileSystemLagSeconds = 90;

    private readonly Dictionary<string, int> _indexOfTask = [];
    private int _largestArray;
    private int _nextArray;
    private int _idleRefusals;
    private int _unanswered;
    private bool _hasToldOfLimit;

    /// <summary>How long a second is, so that tests need not wait.</summary>
    public TimeSpan Second { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// <paramref name="command"/> gets the index as its last argument. <paramref name="unfinished"/> lists the indexes that have no
    /// result yet; some remain at the end if their tasks failed. The jobs are cancelled when this throws.
    /// </summary>
    public void Run(string[] command, int count, Func<IReadOnlyCollection<int>> unfinished, CancellationToken stop)
    {
        slurm.CancelLeftovers();
        _nextArray = _largestArray = slurm.ArraySize(stop);
        if (_largestArray == 0)
            throw new UsageException("this cluster has job arrays turned off (MaxArraySize is 0)");

        // The script holds only quoted words, so a shell never reads a name of the user's.
        var script = Path.Combine(Directory.CreateDirectory(slurm.Folder).FullName, $"task-{Path.GetRandomFileName()}.sh");
        AtomicFile.WriteText(script, $"#!/bin/sh\nexec {string.Join(' ', command.Select(Quoted))} \"$(($1 + SLURM_ARRAY_TASK_ID))\"\n");
        try
        {
            FeedUntilTheQueueIsEmpty(script, count, unfinished, stop);
            AwaitLateResults(unfinished, stop);
        }
        catch
        {
            slurm.Cancel();
            throw;
        }
    }

    private static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private void FeedUntilTheQueueIsEmpty(string script, int count, Func<IReadOnlyCollection<int>> unfinished, CancellationToken stop)
    {
        Feed(script, count, isIdle: true, stop);
        for (long second = 0, failures = 0; unfinished().Count > 0; second++)
        {
            Pause(stop);
            if (second >= EagerSeconds && second % PollSeconds != 0)
                continue;
            var queued = slurm.Queued(stop, out var error);
            failures = queued is null ? failures + 1 : 0;
            if (failures > MostFailedPolls)
                throw new UsageException(error);
            if (queued is [] && _indexOfTask.Count == count)
                return;

            // A throttle holds for one array, so under one the arrays follow each other.
            if (queued is [] || (queued is not null && mostAtOnce is null))
                Feed(script, count, isIdle: queued is [], stop);
        }
    }

    /// <summary>Submits arrays until one is refused, and then halves that one until it is taken.</summary>
    private void Feed(string script, int count, bool isIdle, CancellationToken stop)
    {
        for (var isAtLimit = false; _indexOfTask.Count < count;)
        {
            var (first, size) = (_indexOfTask.Count, Math.Min(_nextArray, count - _indexOfTask.Count));
            var array = slurm.Submit(sbatchOptions, size, mostAtOnce, [script, $"{first}"], stop);
            _unanswered = array.Refusal == Refusal.Unreachable ? _unanswered + 1 : 0;
            if (array.Refusal == Refusal.None)
            {
                for (var task = 0; task < size; task++)
                    _indexOfTask.Add($"{array.Id}_{task}", first + task);
                (_nextArray, _idleRefusals, isIdle) = (Math.Min(2 * size, _largestArray), 0, false);
                if (isAtLimit || mostAtOnce is not null)
                    return;
            }
            else if (size == 1 || array.Refusal == Refusal.Unreachable)
            {
                WaitOrGiveUp(array, isIdle, stop);
                return;
            }
            else if (array.Refusal == Refusal.TooLarge)
            {
                _nextArray = _largestArray = size / 2;
            }
            else
            {
                (_nextArray, isAtLimit) = (size / 2, true);
            }
        }
    }

    /// <summary>Waiting is of use only while some job can end and make room.</summary>
    private void WaitOrGiveUp(Submission refused, bool isIdle, CancellationToken stop)
    {
        _idleRefusals = refused.Refusal == Refusal.OwnLimit && isIdle && !slurm.UserHasJobs(stop) ? _idleRefusals + 1 : 0;
        if (refused.Refusal == Refusal.TooLarge || _idleRefusals > MostIdleRefusals || _unanswered > MostFailedPolls)
            throw new UsageException(refused.Message);
        if (isIdle && !_hasToldOfLimit)
            Console.Error.WriteLine($"Waiting until Slurm takes more jobs ({Output.Plain.Text(refused.Message)})");
        _hasToldOfLimit |= isIdle;
    }

    /// <summary>No result is awaited of a task that Slurm knows to have failed.</summary>
    private void AwaitLateResults(Func<IReadOnlyCollection<int>> unfinished, CancellationToken stop)
    {
        if (unfinished().Count == 0)
            return;
        var failed = slurm.Failed(stop).Select(task => _indexOfTask.GetValueOrDefault(task, -1)).ToHashSet();
        for (var second = 0; second < FileSystemLagSeconds && !failed.IsSupersetOf(unfinished()); second++)
            Pause(stop);
    }

    private void Pause(CancellationToken stop)
    {
        stop.WaitHandle.WaitOne(Second);
        stop.ThrowIfCancellationRequested();
    }
}
