using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using Google.OrTools.Sat;

namespace MucWcsp.Backends.CpSat;

internal enum Strategy
{
    /// <summary>Clause learning alone, for many short calls.</summary>
    Decide,

    /// <summary>Cores, stratified by weight. A shuffled model makes each seed a different attempt.</summary>
    CoreGuided,

    /// <summary>Branch and cut, whose relaxation has all the cliques from the start.</summary>
    BranchAndCut,
}

/// <summary>
/// One call of CP-SAT. It passes on only the claims that <see cref="Trust"/> allows, leaves signals to us, stops with the token, and never
/// throws through native code.
/// </summary>
internal sealed class SatRun(SatModel model, Strategy strategy, int seed, long? ticks, IBounds bounds)
{
    private const double TicksPerDeterministicSecond = 1e9;
    private const int TicksPerCall = 300_000;
    private const int TicksPerConstraint = 4000;

    private ExceptionDispatchInfo? _failure;

    public Action<IList<long>>? OnSolution { get; init; }

    /// <summary>Hears each proved bound on the objective.</summary>
    public Action<long>? OnBound { get; init; }

    public long Ticks { get; private set; }

    /// <summary>The statuses optimal and infeasible are proofs.</summary>
    // OR-Tools finds the callbacks' overrides by reflection, and a native build would otherwise never call them.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(Solutions))]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(Bounds))]
    public CpSolverResponse Solve()
    {
        var isBelieved = Trust.Believes(strategy, model.Proto);
        var response = Solve(strategy, isBelieved ? OnBound : null);
        var claimsProof = response.Status is CpSolverStatus.Optimal or CpSolverStatus.Infeasible;
        return claimsProof && !isBelieved ? Solve(Strategy.CoreGuided, OnBound) : response;
    }

    private string Parameters(Strategy chosen)
    {
        var limit = ticks / TicksPerDeterministicSecond ?? 1e30;
        var search = chosen switch
        {
            Strategy.CoreGuided => "linearization_level:0 optimize_with_core:true permute_variable_randomly:true",
            Strategy.BranchAndCut => "linearization_level:2 add_lp_constraints_lazily:false",
            _ => "linearization_level:0",
        };
        return FormattableString.Invariant($"random_seed:{seed & int.MaxValue} max_deterministic_time:{limit} ")
            + $"catch_sigint_signal:false symmetry_level:0 cp_model_probing_level:0 {search} {Trust.Parameters(model.Proto)}";
    }

    private CpSolverResponse Solve(Strategy chosen, Action<long>? onBound)
    {
        bounds.Stop.ThrowIfCancellationRequested();
        using var solver = new SolveWrapper();
        using var solutions = new Solutions(solution => Guard(solver, () => OnSolution!(solution)));
        using var lowerBounds = new Bounds(bound => Guard(solver, () => onBound!((long)Math.Round(bound))));
        solver.SetStringParameters(Parameters(chosen));
        if (OnSolution is not null)
            solver.AddSolutionCallback(solutions);
        if (onBound is not null)
            solver.AddBestBoundCallbackFromClass(lowerBounds);
        CpSolverResponse response;
        using (bounds.Stop.Register(solver.StopSearch))
            response = solver.Solve(model.Proto);
        _failure?.Throw();
        bounds.Statistics.Add(Counter.CpSatCalls);
        Ticks +=
            TicksPerCall
            + ((long)TicksPerConstraint * model.Proto.Constraints.Count)
            + (long)(response.DeterministicTime * TicksPerDeterministicSecond);
        if (response.Status == CpSolverStatus.ModelInvalid)
            throw new InvalidOperationException($"CP-SAT refused the model: {response.SolutionInfo}");
        if (response.Status is CpSolverStatus.Optimal or CpSolverStatus.Feasible)
            OnSolution?.Invoke(response.Solution);
        bounds.Stop.ThrowIfCancellationRequested();
        return response;
    }

    private void Guard(SolveWrapper solver, Action report)
    {
        try
        {
            report();
        }
        catch (Exception error)
        {
            _failure ??= ExceptionDispatchInfo.Capture(error);
            solver.StopSearch();
        }
    }

    private sealed class Solutions(Action<IList<long>> found) : SolutionCallback
    {
        public override void OnSolutionCallback() => found(Response().Solution);
    }

    private sealed class Bounds(Action<double> proved) : BestBoundCallback
    {
        public override void NewBestBound(double bound)
        {
            if (Math.Abs(bound) <= Trust.LargestObjective)
                proved(bound);
        }
    }
}
