namespace MucWcsp;

/// <summary>A file format for networks.</summary>
public enum NetworkFormat
{
    /// <summary>.wcsp: integer costs, with tables and keywords.</summary>
    Wcsp,

    /// <summary>.cfn: JSON or its relaxed syntax, with names and decimal costs.</summary>
    Cfn,

    /// <summary>.cnf and .wcnf: MaxSAT, with or without the <c>p</c> line.</summary>
    Wcnf,

    /// <summary>.uai: a Markov or Bayesian network.</summary>
    Uai,

    /// <summary>.LG: as .uai, with natural logarithms in the tables.</summary>
    Lg,

    /// <summary>.spot: the photographs of the SPOT5 satellite, with its recorder.</summary>
    Spot,

    /// <summary>A CELAR folder of radio links: dom.txt, var.txt, ctr.txt and cst.txt.</summary>
    Celar,

    /// <summary>.opb and .wbo: pseudo-Boolean constraints, with an objective or with weights.</summary>
    Opb,

    /// <summary>.qpbo: a quadratic function of Booleans or of spins.</summary>
    Qpbo,

    /// <summary>.xml: XCSP 2.0 and 2.1.</summary>
    Xcsp,
}
