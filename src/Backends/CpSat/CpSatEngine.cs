using Google.OrTools.Sat;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// CP-SAT as an optimiser. It keeps nothing between calls, so each slice is a fresh run with a new seed, from the best
/// solution and bounds. <paramref name="build"/> gives the model and its cost under an upper bound.
/// </summary>
internal sealed class CpSatEngine(
    Func<long, (SatModel Model, LinearSum Cost)> build,
    int variables,
    IBounds bounds,
    int seed,
    bool isCoreGuided
) : IEngine
{
    private readonly string _name = isCoreGuided ? "cpsat-core" : "cpsat-lp";
    private int _runs;

    public bool IsExhausted => false;

    public long Run(long ticks)
    {
        var upperBound = bounds.Cost;
        var (model, cost) = build(upperBound);

        // A bound on the objective is one long linear constraint, which slows the core-guided search unless it is needed.
        var isBounded = (!isCoreGuided || bounds.Best is null) && upperBound <= Trust.LargestObjective;
        model.Minimize(cost, isBounded ? upperBound - 1 : null);
        model.Hint(bounds.Best);
        var run = new SatRun(model, isCoreGuided ? Strategy.CoreGuided : Strategy.BranchAndCut, seed + _runs++, ticks, bounds)
        {
            OnSolution = solution => bounds.Offer(model.Read(solution, new int[model.Sizes.Count])[..variables], _name),
            OnBound = bound => bounds.RaiseLowerBound(Math.Min(upperBound, bound + cost.Constant), _name),
        };
        if (run.Solve().Status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible)
            bounds.RaiseLowerBound(bounds.Cost, _name);
        return run.Ticks;
    }
}
