namespace MucWcsp;

/// <summary>A way to solve a network.</summary>
public enum Method
{
    /// <summary>A portfolio of engines that share their bounds.</summary>
    Auto,

    /// <summary>Greedy MUC relaxation: a good solution fast, rarely a proof.</summary>
    Gmr,

    /// <summary>Best-first search over fronts, guided by MUCs.</summary>
    Complete,

    /// <summary>Best-first search over all fronts, for very small networks.</summary>
    CompleteNoMuc,

    /// <summary>The complete MUC search in which CP-SAT picks the next front.</summary>
    HittingSet,

    /// <summary>Branch and bound that maintains EDAC.</summary>
    Edac,

    /// <summary>Branch and bound that maintains <see cref="SolverOptions.Consistency"/>.</summary>
    Bnb,

    /// <summary>Signed Max-SAT resolution, which can write a proof.</summary>
    Resolution,

    /// <summary>Core-guided search over the layers, with clause learning.</summary>
    Core,
}

/// <summary>What decides the hard networks of the MUC methods.</summary>
public enum Backend
{
    /// <summary>CP-SAT, behind a screen that settles the easy calls.</summary>
    CpSat,

    /// <summary>CP-SAT for every call.</summary>
    CpSatOnly,
}

/// <summary>The search of branch and bound.</summary>
public enum SearchStrategy
{
    /// <summary>Hybrid best-first search, with preprocessing and every reduction.</summary>
    Hbfs,

    /// <summary>Plain depth-first search in a fixed order, for comparing consistencies.</summary>
    Dfs,
}
