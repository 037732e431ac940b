namespace MucWcsp.Problems;

/// <summary>A problem as its owners pose it. Its network keeps it, so that a result can be told in their words.</summary>
internal abstract class Problem
{
    public abstract PlanObjective Objective { get; }

    /// <summary>The field's word for a variable.</summary>
    public abstract string VariableWord { get; }

    /// <summary>The field's word for a value.</summary>
    public abstract string ValueWord { get; }
}
