namespace MucWcsp;

/// <summary>What a solve established.</summary>
public enum SolveStatus
{
    /// <summary>Neither a solution nor a proof that there is none.</summary>
    Unknown,

    /// <summary>A solution that is not proved optimal.</summary>
    Feasible,

    /// <summary>A solution, and a proof that none is better.</summary>
    Optimal,

    /// <summary>A proof that no solution is below the upper bound.</summary>
    Infeasible,
}

/// <summary>A better solution or a higher lower bound.</summary>
public sealed record Improvement
{
    internal Improvement(TimeSpan elapsed, long? cost, long lowerBound, string engine) =>
        (Elapsed, Cost, LowerBound, Engine) = (elapsed, cost, lowerBound, engine);

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>The best cost so far, if there is a solution.</summary>
    public long? Cost { get; }

    /// <summary>The proved lower bound.</summary>
    public long LowerBound { get; }

    /// <summary>The engine behind the improvement.</summary>
    public string Engine { get; }

    /// <summary>The new solution, in a progress report that announces one. The trace keeps none.</summary>
    public IReadOnlyList<int>? Assignment { get; internal init; }
}

/// <summary>The outcome of a solve. Costs are in the solver's units; <see cref="Network.Units"/> gives the file's.</summary>
public sealed class SolveResult
{
    internal SolveResult() { }

    /// <summary>What was established.</summary>
    public SolveStatus Status { get; internal set; }

    /// <summary>The best solution's cost on the original network; under max and lex, that of its worst function.</summary>
    public long? Cost { get; internal set; }

    /// <summary>No solution costs less.</summary>
    public long LowerBound { get; internal set; }

    /// <summary>The best solution: a value index for each variable.</summary>
    public IReadOnlyList<int>? Assignment { get; internal set; }

    /// <summary>The list that <see cref="SolverOptions.Solutions"/> asks for, best first. The other members tell of its first.</summary>
    public IReadOnlyList<Solution> Solutions { get; internal set; } = [];

    /// <summary>How many of the first <see cref="Solutions"/> are proved to be in their place, with no better one missing.</summary>
    public int ProvedSolutions { get; internal set; }

    /// <summary>Whether the list has as many solutions as were asked for, or there is provably no other to add.</summary>
    public bool HasAllSolutions { get; internal set; }

    /// <summary>Under max and lex, how many functions stand at each cost, worst first.</summary>
    public IReadOnlyList<(long Cost, int Count)>? CostProfile { get; internal init; }

    /// <summary>The lower bound of branch and bound before any branching.</summary>
    public long? RootLowerBound { get; internal init; }

    /// <summary>The wall time of the solve.</summary>
    public TimeSpan Elapsed { get; internal set; }

    /// <summary>Every better solution, and the lower bound at intervals.</summary>
    public IReadOnlyList<Improvement> Trace { get; internal set; } = [];

    /// <summary>Counters by name, such as <c>mucs</c> and <c>nodes</c>.</summary>
    public IReadOnlyDictionary<string, long> Statistics { get; internal set; } = new Dictionary<string, long>();

    /// <summary>Why the method ended without a proof, when that was not the time limit, the target or cancellation.</summary>
    public string? Message { get; internal set; }

    /// <summary>Why the file at <see cref="SolverOptions.ProofPath"/> could not be written, such as a full disk.</summary>
    public string? ProofFailure { get; internal init; }
}
