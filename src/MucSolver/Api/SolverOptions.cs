using Microsoft.Extensions.Logging;

namespace MucWcsp;

/// <summary>How to solve. Costs are in the solver's units; <see cref="CostUnits"/> converts a file's numbers.</summary>
public sealed record SolverOptions
{
    /// <summary>In <see cref="Start"/>, a variable without a value.</summary>
    public const int Open = -1;

    /// <summary>For <see cref="Solutions"/>: as many as there are, or as fit in <see cref="MemoryBudget"/>.</summary>
    public const int AllSolutions = int.MaxValue;

    /// <summary>The method.</summary>
    public Method Method { get; init; }

    /// <summary>The backend of the MUC methods.</summary>
    public Backend Backend { get; init; }

    /// <summary>The consistency of <see cref="Method.Bnb"/>.</summary>
    public Consistency Consistency { get; init; } = Consistency.Edac;

    /// <summary>The search of <see cref="Method.Bnb"/> and <see cref="Method.Edac"/>.</summary>
    public SearchStrategy Search { get; init; }

    /// <summary>How costs combine. Only <see cref="Method.Auto"/> and <see cref="Method.Bnb"/> serve other than the sum.</summary>
    public Valuation Valuation { get; init; }

    /// <summary>The wall time after which the best result so far is returned.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads that search at once. With one, a run that ends by itself can be repeated exactly.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The seed of all random choices.</summary>
    public int Seed { get; init; }

    /// <summary>Asks for solutions that cost strictly less.</summary>
    public long? UpperBound { get; init; }

    /// <summary>Stops at the first solution that costs no more.</summary>
    public long? Target { get; init; }

    /// <summary>
    /// A value index for each variable to begin from, or <see cref="Open"/>. If it is a solution, the result is no worse. Otherwise it
    /// guides the search, and <see cref="Logger"/> is told what it breaks.
    /// </summary>
    public IReadOnlyList<int>? Start { get; init; }

    /// <summary>Asks for so many of the best different assignments, in <see cref="SolveResult.Solutions"/>.</summary>
    public int? Solutions { get; init; }

    /// <summary>With <see cref="Solutions"/>: each is the best that differs from all earlier ones in at least so many variables.</summary>
    public int Distance { get; init; } = 1;

    internal bool WarnsOfStart { get; init; } = true;

    /// <summary>The bytes that a queue of fronts, the open nodes, the clauses of resolution or a list of solutions may take.</summary>
    public long MemoryBudget { get; init; } = 512L << 20;

    /// <summary>
    /// Where <see cref="Method.Auto"/>, <see cref="Method.Edac"/> and <see cref="Method.Core"/> write a proof of the result's lower bound,
    /// however they end. <see cref="Method.Resolution"/> writes one only if it completes it.
    /// </summary>
    public string? ProofPath { get; init; }

    /// <summary>
    /// A folder in which the search is saved, at intervals and at the end, and from which a later solve of the same problem goes on.
    /// </summary>
    public string? CheckpointDirectory { get; init; }

    /// <summary>The time from one checkpoint to the next.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Receives notes on the run, and a warning if an engine fails.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>This process's side of a solve that is shared among tasks.</summary>
    internal Sharing.SharedSolve? Shared { get; init; }

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(UpperBound ?? 0, nameof(UpperBound));
        ArgumentOutOfRangeException.ThrowIfNegative(MemoryBudget);
        ArgumentOutOfRangeException.ThrowIfLessThan(Solutions ?? 1, 1, nameof(Solutions));
        ArgumentOutOfRangeException.ThrowIfLessThan(Distance, 1);
        if (Solutions is null ? Distance > 1 : ProofPath is not null)
            throw new ArgumentException("A distance goes only with a list of solutions, and a proof only without one.");
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(CheckpointInterval, TimeSpan.Zero);
        if (CheckpointDirectory is "")
            throw new ArgumentException("The checkpoint's folder has no name.");
        if (
            !(
                Enum.IsDefined(Method)
                && Enum.IsDefined(Backend)
                && Enum.IsDefined(Consistency)
                && Enum.IsDefined(Search)
                && Enum.IsDefined(Valuation)
            )
        )
            throw new ArgumentException("An option is outside its enumeration.");
        if (ProofPath is not null && Method is not (Method.Auto or Method.Edac or Method.Core or Method.Resolution))
            throw new ArgumentException("Only the methods auto, edac, core and resolution write a proof.");
    }
}
