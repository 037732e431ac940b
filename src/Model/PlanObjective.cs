namespace MucWcsp;

/// <summary>What a plan of photographs or of frequencies is judged by.</summary>
public enum PlanObjective
{
    /// <summary>SPOT5: the weight of the photographs taken, which is maximised.</summary>
    Weight,

    /// <summary>CELAR: the cost of the broken constraints and the moved links.</summary>
    Interference,

    /// <summary>CELAR: the number of different frequencies. Every constraint is hard.</summary>
    Order,

    /// <summary>CELAR: the largest frequency. Every constraint is hard.</summary>
    Span,
}
