namespace MucWcsp.Text;

/// <summary>A step of building that cannot look at the token, such as sorting a table's rows.</summary>
internal static class LongStep
{
    private const int QuickItems = 100_000;

    /// <summary>A large step runs on another thread, where a stop leaves it to finish alone. It must not touch the input.</summary>
    public static T Run<T>(long items, Func<T> step, CancellationToken stop) =>
        items <= QuickItems || !stop.CanBeCanceled
            ? step()
            : Task.Factory.StartNew(step, stop, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .WaitAsync(stop)
                .GetAwaiter()
                .GetResult();
}
