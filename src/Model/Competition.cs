namespace MucWcsp;

/// <summary>The competition whose rules say how a file is answered.</summary>
internal enum Competition
{
    None,
    MaxSat,
    PseudoBoolean,

    /// <summary>An OPB file without an objective, for which any solution is the answer.</summary>
    PseudoBooleanDecision,
}
