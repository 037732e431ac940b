using System.Collections.Concurrent;

namespace MucWcsp.Cli.Comparison;

/// <summary>Runs jobs on this machine, some at a time, and saves each result as it ends.</summary>
internal static class LocalRunner
{
    public static void Run(IReadOnlyList<Job> jobs, RunStore store, int atOnce, Action<int> onProgress, CancellationToken stop)
    {
        var queue = new ConcurrentQueue<Job>(jobs);
        var done = 0;
        void Work()
        {
            while (queue.TryDequeue(out var job))
            {
                stop.ThrowIfCancellationRequested();
                store.Save(job, JobRunner.Run(job, stop));
                onProgress(Interlocked.Increment(ref done));
            }
        }

        var workers = Enumerable
            .Range(0, Math.Min(atOnce, jobs.Count))
            .Select(_ => Task.Factory.StartNew(Work, stop, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll(workers).GetAwaiter().GetResult();
    }
}
