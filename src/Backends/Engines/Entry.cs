namespace MucWcsp.Backends;

internal enum Role
{
    /// <summary>Raises the lower bound, and may find solutions too.</summary>
    Prover,

    /// <summary>Only finds solutions.</summary>
    Improver,

    /// <summary>Does a bounded piece of work that helps the others.</summary>
    Preparer,
}

/// <summary>
/// An engine that applies to a part. <paramref name="Create"/> gets a seed at its first turn, and may still withdraw it with null.
/// </summary>
internal sealed record Entry(string Name, Role Role, Func<int, IEngine?> Create)
{
    /// <summary>Whether an improver waits for a first solution.</summary>
    public bool NeedsSolution { get; init; } = true;

    /// <summary>Whether a prover logs the steps behind its bounds, as it must for a proof file.</summary>
    public bool LogsSteps { get; init; }

    /// <summary>Whether a prover may find solutions that no other engine does.</summary>
    public bool IsNeededForSolutions { get; init; }

    /// <summary>Whether each thread gets a copy of its own.</summary>
    public bool IsPerThread { get; init; }

    /// <summary>Whether the engine is made anew when <see cref="EngineContext.BestSpace"/> changes.</summary>
    public bool FollowsReformulations { get; init; }

    /// <summary>For an engine that starts afresh in each slice, the length of the first. Each later one is a few times longer.</summary>
    public long? FirstSlice { get; init; }

    /// <summary>The ticks that setting the engine up is expected to take, which put off its first turn.</summary>
    public long SetUp { get; init; }

    /// <summary>For a proof file, a prover that logs no steps is left out, or kept only for its solutions.</summary>
    public Entry? AdmittedTo(IBounds bounds) =>
        bounds.Proof is null || Role != Role.Prover || LogsSteps ? this
        : IsNeededForSolutions ? this with { Role = Role.Improver, NeedsSolution = false }
        : null;
}
