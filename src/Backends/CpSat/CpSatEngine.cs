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

    public static Entry? EnterCores(EngineContext context) => Enter(context, isCoreGuided: true);

    public static Entry? EnterCuts(EngineContext context) => Enter(context, isCoreGuided: false);

    private static Entry? Enter(EngineContext context, bool isCoreGuided)
    {
        var (network, part) = (context.Network, context.Part);
        var (core, cuts) = context.IsMostlyHard || network.LargestDomain <= 2 || part.Best is null ? (1, 0.4) : (0.05, 0.02);
        if (context.Conflicts is { } conflicts)
        {
            var prices = Array.FindAll(conflicts.Prices, price => price > 0);
            (core, cuts) = prices.Length > 0 && prices.Max() >= 100 * prices.Min() ? (1.0, 0.15) : (0.25, 1.0);
        }

        var literals = network.Functions.Sum(f => (double)f.Table.Costs.Length * (f.Table.MaxBelow(network.Top) > 0 && f.Variables.Length > 1 ? 8 : 1));
        if ((literals > 3e6 && core < 0.25) || !LayeredModel.IsExact(network.Functions, network.Top))
            return null;
        return new(
            isCoreGuided ? "cpsat-core" : "cpsat-lp",
            isCoreGuided ? core : cuts,
            seed => new CpSatEngine(top => LayeredModel.Build(network, top, part.Stop), network.Sizes.Length, part, seed, isCoreGuided)
        )
        {
            Slice = 800_000_000,
            Growth = isCoreGuided ? 1.8 : 3,
            SetUp = (long)(100 * literals),
        };
    }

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
