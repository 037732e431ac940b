namespace MucWcsp.Backends;

/// <summary>
/// An engine's claim on time. <paramref name="Create"/> gets a seed at the engine's first turn, and may still withdraw it by returning null.
/// </summary>
internal sealed record Entry(string Name, double Weight, Func<int, IEngine?> Create)
{
    /// <summary>Long enough that switching costs nothing, and short enough that a short solve sees every engine.</summary>
    public const long UsualSlice = 10_000_000;

    /// <summary>Whether the engine only improves solutions, and so needs one to start from.</summary>
    public bool IsPrimal { get; init; }

    /// <summary>Whether each thread gets a copy of its own.</summary>
    public bool IsPerThread { get; init; }

    /// <summary>Whether the engine is made anew when <see cref="EngineContext.BestSpace"/> changes.</summary>
    public bool FollowsReformulations { get; init; }

    public long Slice { get; init; } = UsualSlice;

    /// <summary>The factor between one slice and the next, for an engine that starts afresh each time.</summary>
    public double Growth { get; init; } = 1;

    /// <summary>The ticks that setting the engine up is expected to take, which put off its first turn.</summary>
    public long SetUp { get; init; }
}
