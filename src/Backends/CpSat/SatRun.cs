using System.Runtime.ExceptionServices;
using Google.OrTools.Sat;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// One call of CP-SAT, on one worker. It leaves signals to us, stops with the token, and never throws through native code.
/// </summary>
internal sealed class SatRun(SatModel model, int seed, long? ticks, IBounds bounds)
{
    /// <summary>Core-guided search is stratified by weight. A shuffled model makes each seed a different attempt.</summary>
    public const string CoreGuided =
        "optimize_with_core:true linearization_level:0 permute_variable_randomly:true symmetry_level:0 cp_model_probing_level:0";

    /// <summary>Branch and cut, whose relaxation has all the cliques from the start.</summary>
    public const string BranchAndCut = "linearization_level:2 add_lp_constraints_lazily:false symmetry_level:0 cp_model_probing_level:0";

    private const double TicksPerDeterministicSecond = 1e9;
    private const int TicksPerConstraint = 4000;

    private ExceptionDispatchInfo? _failure;

    /// <summary>Further SatParameters in protobuf's text format.</summary>
    public string Parameters { get; init; } = "linearization_level:0";

    public Action<IList<long>>? OnSolution { get; init; }

    /// <summary>Hears each proved bound on the objective, which must stay within <see cref="LinearSum.LargestExact"/>.</summary>
    public Action<long>? OnBound { get; init; }

    public long Ticks { get; private set; }

    public CpSolverResponse Solve()
    {
        bounds.Stop.ThrowIfCancellationRequested();
        var limit = ticks / TicksPerDeterministicSecond ?? 1e30;
        using var solver = new SolveWrapper();
        using var solutions = new Solutions(solution => Guard(solver, () => OnSolution!(solution)));
        using var lowerBounds = new Bounds(bound => Guard(solver, () => OnBound!((long)Math.Round(bound))));
        solver.SetStringParameters(
            FormattableString.Invariant(
                $"num_workers:1 catch_sigint_signal:false random_seed:{seed & int.MaxValue} max_deterministic_time:{limit} {Parameters}"
            )
        );
        if (OnSolution is not null)
            solver.AddSolutionCallback(solutions);
        if (OnBound is not null)
            solver.AddBestBoundCallbackFromClass(lowerBounds);
        CpSolverResponse response;
        using (bounds.Stop.Register(solver.StopSearch))
            response = solver.Solve(model.Proto);
        _failure?.Throw();
        bounds.Statistics.Add(Counter.CpSatCalls);
        Ticks =
            300_000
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
            if (Math.Abs(bound) <= LinearSum.LargestExact)
                proved(bound);
        }
    }
}
