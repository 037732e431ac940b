using Google.OrTools.Sat;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// When a bound, an optimum or an infeasibility from CP-SAT counts as a proof. The size of a sum is the total of its terms' largest
/// absolute values. docs/formats.md states these rules for users.
/// </summary>
internal static class Trust
{
    /// <summary>CP-SAT reports bounds as doubles, which are exact up to here. A larger objective never goes to it.</summary>
    public const long LargestObjective = 1L << 52;

    /// <summary>CP-SAT refuses a constraint that comes near the end of 64 bits.</summary>
    public const double LargestConstraint = 1e18;

    /// <summary>Presolve adds some coefficients in 32 bits, and loses solutions when they wrap (or-tools #5293).</summary>
    private const double LargestPresolved = 1 << 30;

    /// <summary>
    /// The parameters under which no known fault touches the model. Several workers can report a false infeasibility (#5295). Presolve
    /// makes coefficients of its own, so the rule behind #5293 is off for small models too. With assumptions, presolve can put a literal
    /// that is none of them into the core (#5141).
    /// </summary>
    public static string Parameters(CpModelProto model) =>
        "num_workers:1 presolve_inclusion_work_limit:0"
        + (model.Assumptions.Count > 0 || HasLargeConstraint(model) || HasLargeObjective(model) ? " cp_model_presolve:false" : "");

    /// <summary>
    /// Whether a run under <see cref="Parameters"/> proves what it claims. Cuts multiply the rows of the linear relaxation, so with large
    /// rows only clause learning and integer propagation are believed.
    /// </summary>
    public static bool Believes(Strategy strategy, CpModelProto model) => strategy != Strategy.BranchAndCut || !HasLargeConstraint(model);

    private static bool HasLargeObjective(CpModelProto model) =>
        model.Objective is { } objective && Size(model, objective.Vars, objective.Coeffs) > LargestPresolved;

    private static bool HasLargeConstraint(CpModelProto model) =>
        model.Constraints.Any(constraint => constraint.Linear is { } sum && Size(model, sum.Vars, sum.Coeffs) > LargestPresolved);

    /// <summary>Every variable of our models starts at zero.</summary>
    private static double Size(CpModelProto model, IList<int> variables, IList<long> coefficients) =>
        variables.Zip(coefficients, (x, coefficient) => Math.Abs((double)coefficient) * model.Variables[x].Domain[^1]).Sum();
}
