using System.Runtime.ExceptionServices;
using MucWcsp.Backends;

namespace MucWcsp.Solving;

/// <summary>Runs the same work on several threads. A failure on one stops the solve, and is thrown once all have ended.</summary>
internal static class Workers
{
    public static void Run(int threads, Incumbent incumbent, Action work)
    {
        ExceptionDispatchInfo? failure = null;
        void Guarded()
        {
            try
            {
                work();
            }
            catch (OperationCanceledException) when (incumbent.Stop.IsCancellationRequested)
            {
                // The bounds so far stand.
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
                incumbent.Cancel();
            }
        }

        var helpers = Enumerable.Range(1, Math.Max(0, threads - 1)).Select(_ => new Thread(Guarded) { IsBackground = true }).ToList();
        helpers.ForEach(helper => helper.Start());
        Guarded();
        helpers.ForEach(helper => helper.Join());
        failure?.Throw();
        incumbent.Stop.ThrowIfCancellationRequested();
    }

    /// <summary>Searches each part to its end, smallest first.</summary>
    public static void ForEach(IReadOnlyList<Subproblem> parts, int threads, Incumbent incumbent, Action<Subproblem> search)
    {
        var next = -1;
        Run(Math.Min(threads, parts.Count), incumbent, () =>
        {
            while (Interlocked.Increment(ref next) is var i && i < parts.Count)
                parts[i].Run(() => search(parts[i]));
        });
    }
}
