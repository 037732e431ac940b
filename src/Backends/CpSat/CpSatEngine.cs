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
    private const long FirstSlice = 300_000_000;
    private const long TicksToLoad = 30_000_000;
    private const int TicksPerLiteral = 300;
    private const int LiteralsPerSoftTuple = 8;
    private const double MostLiterals = 3e6;

    private readonly string _name = isCoreGuided ? "cpsat-core" : "cpsat-lp";
    private int _runs;

    public bool IsExhausted { get; private set; }

    public long LowerBound { get; private set; }

    /// <summary>Branch and cut, for its cuts on hard and linear constraints. On soft tables its relaxation is no better than VAC.</summary>
    public static Entry? Enter(EngineContext context)
    {
        var (network, part) = (context.Network, context.Part);
        var literals = network.Functions.Sum(f =>
            (double)f.Table.Costs.Length * (f.Variables.Length > 1 && !context.IsMostlyHard ? LiteralsPerSoftTuple : 1)
        );
        if (
            !(context.IsMostlyHard || network.Linears.Length > 0)
            || literals > MostLiterals
            || !LayeredModel.IsExact(network.Functions, network.Top)
        )
            return null;
        CpSatEngine Create(int seed) =>
            new(top => LayeredModel.Build(network, top, part.Stop, context.Nogoods), network.Sizes.Length, part, seed, isCoreGuided: false);
        return EntryOf("cpsat-lp", Create) with { SetUp = TicksToLoad + (long)(TicksPerLiteral * literals) };
    }

    public static Entry EntryOf(string name, Func<int, CpSatEngine> create) =>
        new(name, Role.Prover, create) { FirstSlice = FirstSlice, IsNeededForSolutions = true };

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
            OnBound = bound =>
                bounds.RaiseLowerBound(LowerBound = Math.Max(LowerBound, Math.Min(bounds.Cost, bound + cost.Constant)), _name),
        };
        IsExhausted = run.Solve().Status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible;
        if (IsExhausted)
            bounds.RaiseLowerBound(bounds.Cost, _name);
        return run.Ticks;
    }
}
