namespace MucWcsp;

/// <summary>The local consistency that branch and bound maintains.</summary>
public enum Consistency
{
    /// <summary>NC*: every variable has a value of zero cost, and no value reaches the upper bound.</summary>
    Nc,

    /// <summary>AC by W-AC3: every value has a support, but unary costs do not move to the lower bound.</summary>
    Ac3,

    /// <summary>AC by W-AC2001, which remembers supports.</summary>
    Ac2001,

    /// <summary>AC* by W-AC*3: AC and NC*.</summary>
    AcStar3,

    /// <summary>AC* by W-AC*2001.</summary>
    AcStar2001,

    /// <summary>DAC*: NC*, and every value has a full support in each later variable.</summary>
    Dac,

    /// <summary>FDAC*: AC* and DAC*.</summary>
    Fdac,

    /// <summary>EDAC*: FDAC*, and every variable has a value of zero cost with full supports all around.</summary>
    Edac,
}
