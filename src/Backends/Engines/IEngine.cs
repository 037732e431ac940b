namespace MucWcsp.Backends;

/// <summary>
/// A search that runs in slices. Slices are measured in ticks, a count of operations scaled to about a nanosecond each, and never by the
/// clock, so that a run on one thread can be repeated exactly.
/// </summary>
internal interface IEngine
{
    /// <summary>Whether further slices would be of no use.</summary>
    bool IsExhausted { get; }

    /// <summary>Whether further slices are of no use until there is a better solution.</summary>
    bool IsWaiting => false;

    /// <summary>The bound that this engine has proved by itself. The scheduler follows its rise.</summary>
    long LowerBound => 0;

    /// <summary>A guess at the time to a proof, from an engine that knows better than its bound would tell.</summary>
    double? TicksLeft => null;

    /// <summary>How many runs of an improver, each from a fresh start, have ended at what was then the best cost.</summary>
    long Confirmations => 0;

    /// <summary>Works for about <paramref name="ticks"/>, and returns the ticks that it used.</summary>
    long Run(long ticks);
}
