using MucWcsp.Mucs;

namespace MucWcsp.Explanations;

/// <summary>
/// A function that a solution pays for. Either <paramref name="Muc"/> shows that it cannot be cheaper unless another
/// of the MUC gets dearer, or <paramref name="Better"/> is a solution where it is. Both are null if time ran out.
/// </summary>
internal sealed record Payment(int Function, long Cost, List<CostCap>? Muc = null, int[]? Better = null)
{
    /// <summary>For a number of values: the one value that this payment is for. The MUC then has only other functions.</summary>
    public long? Label { get; init; }

    /// <summary>False if time ran out. A MUC is then a true reason, but may have more members than it needs.</summary>
    public bool IsSettled { get; init; }
}

/// <summary>Why a network has no solution, or why a solution costs what it does.</summary>
internal sealed record Explanation(SolveStatus Status)
{
    public int[]? Solution { get; init; }

    public List<Payment> Payments { get; init; } = [];

    /// <summary>A minimal set of functions whose hard parts conflict.</summary>
    public List<CostCap>? Conflict { get; init; }

    /// <summary>The functions of the fixes that are to blame for there being no solution.</summary>
    public List<int> Fixes { get; init; } = [];

    /// <summary>When only the upper bound stands in the way: the result without it.</summary>
    public SolveResult? WithoutBound { get; init; }
}
