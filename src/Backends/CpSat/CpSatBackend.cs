using Google.OrTools.Sat;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// Decides a hard network with CP-SAT, in at most <paramref name="ticksPerCall"/>. Each constraint is an assumption, which gives
/// the core.
/// </summary>
internal sealed class CpSatBackend(int[] sizes, int seed, long? ticksPerCall, IBounds bounds) : ICspBackend
{
    public long Ticks { get; private set; }

    public CspAnswer Solve(IReadOnlyList<HardConstraint> constraints, int[] hint)
    {
        var model = new SatModel(sizes);
        var assumptions = constraints.Select(_ => model.NewBoolean()).ToArray();
        for (var c = 0; c < constraints.Count; c++)
        {
            if (constraints[c].Table is { } table)
                TableEncoding.AddHard(model, constraints[c].Scope, table, ~assumptions[c]);
            else
                LinearEncoding.Add(model, (LinearConstraint)constraints[c].Function, assumptions[c]);
        }

        model.Proto.Assumptions.Add(assumptions);
        model.Hint(hint);
        var run = new SatRun(model, Strategy.Decide, seed, ticksPerCall, bounds);
        var response = run.Solve();
        Ticks += run.Ticks;
        if (response.Status is CpSolverStatus.Optimal or CpSolverStatus.Feasible)
            return new(model.Read(response.Solution, hint), null);
        if (response.Status != CpSolverStatus.Infeasible)
            return default;

        // The assumptions are the model's first variables, so a literal is its constraint's position.
        var core = response.SufficientAssumptionsForInfeasibility;
        var isUsable = core.Count > 0 && core.All(literal => literal >= 0 && literal < constraints.Count);
        return new(null, isUsable ? [.. core.Distinct().Order().Select(literal => constraints[literal])] : [.. constraints]);
    }
}
