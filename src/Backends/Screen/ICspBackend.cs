using MucWcsp.Layering;

namespace MucWcsp.Backends;

/// <summary>Decides hard networks over one set of variables.</summary>
internal interface ICspBackend
{
    /// <summary>The ticks spent so far (see <see cref="IEngine"/>).</summary>
    long Ticks { get; }

    /// <summary>
    /// solveCN. The search tries the values of <paramref name="hint"/> first, and variables in no constraint keep theirs.
    /// </summary>
    CspAnswer Solve(IReadOnlyList<HardConstraint> constraints, int[] hint);
}

/// <summary>A solution, or an unsatisfiable subset of the constraints, or neither when the backend gave up.</summary>
internal readonly record struct CspAnswer(int[]? Solution, List<HardConstraint>? Core)
{
    public bool IsUnknown => Solution is null && Core is null;
}
