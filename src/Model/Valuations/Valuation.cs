namespace MucWcsp;

/// <summary>How the costs of the functions combine.</summary>
public enum Valuation
{
    /// <summary>Minimise their sum, which must stay below the upper bound.</summary>
    Sum,

    /// <summary>Minimise the worst single function. Only a function that reaches the upper bound forbids.</summary>
    Max,

    /// <summary>Minimise the costs sorted from the worst down. Only a function that reaches the upper bound forbids.</summary>
    Lex,
}
