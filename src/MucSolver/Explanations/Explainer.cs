using MucWcsp.Backends;
using MucWcsp.Mucs;

namespace MucWcsp.Explanations;

/// <summary>Explains in terms of the network's own functions, with MUCs of caps on their costs.</summary>
internal sealed class Explainer(Network network, SolverOptions options, CancellationToken stop)
{
    /// <summary>The time for finding why costs are paid; null for as long as it takes.</summary>
    public TimeSpan? ReasonTime { get; init; }

    /// <summary>Explains the given solution, or else the best one found within the options' limits, or that there is none.</summary>
    public Explanation Explain(int[]? given)
    {
        var result = given is null ? Solver.Solve(network, options, null, stop) : null;
        var status = result?.Status ?? SolveStatus.Feasible;
        if ((given ?? result!.Assignment?.ToArray()) is { } solution)
            return new(status) { Solution = solution, Payments = Payments(solution) };
        if (status == SolveStatus.Unknown)
            return new(status);

        using var context = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, stop);
        var oracle = new CapOracle(network, context, options.Seed);

        // An order or a span forbids nothing, and would keep the screen from deciding.
        var hard = oracle.AllAt(network.UpperBound - 1);
        if (network.Objective is PlanObjective.Order or PlanObjective.Span)
            hard.RemoveAt(network.FirstFix - 1);
        var zeros = new int[network.Sizes.Length];
        if (network.UpperBound > 0 && oracle.Solve(hard, zeros).Core is { } core)
        {
            // Constraints that conflict by themselves would do so whatever fix was dropped, so they are the ones to show.
            var own = network.Fixes is [] ? null : oracle.Solve(hard.FindAll(cap => cap.Function < network.FirstFix), zeros).Core;
            List<CostCap> conflict = [.. oracle.ExtractMuc(own ?? core, zeros).OrderBy(cap => cap.Function)];
            return new(status) { Conflict = conflict, Fixes = [.. conflict.Select(cap => cap.Function).Where(f => f >= network.FirstFix)] };
        }
        var unbounded = new Network(network.Name, network.Variables, network.Functions, Cost.Forbidden, network.Units);
        return new(status) { WithoutBound = Solver.Solve(unbounded, options, null, stop), Fixes = FixesBeyondBound() };
    }

    /// <summary>Fixes that leave no total below the upper bound. Each one is dropped if the others provably do so without it.</summary>
    private List<int> FixesBeyondBound()
    {
        List<int> blamed = [.. Enumerable.Range(network.FirstFix, network.Fixes.Length)];
        foreach (var fix in blamed.ToList())
        {
            var functions = network.Functions.Where((_, f) => f < network.FirstFix || (f != fix && blamed.Contains(f)));
            var freer = new Network(network.Name, network.Variables, [.. functions], network.UpperBound, network.Units);
            if (Solver.Solve(freer, options with { Target = Cost.Forbidden }, null, stop).Status == SolveStatus.Infeasible)
                blamed.Remove(fix);
        }

        return blamed;
    }

    private List<Payment> Payments(int[] solution)
    {
        var held = new HeldCaps(network, solution);
        List<Inquiry> inquiries =
        [
            .. from paid in network.Functions.Select((function, f) => new CostCap(f, function.CostIn(solution)))
            where paid.Cost > 0
            orderby paid.Cost descending
            from question in Question.About(network, paid, solution)
            select new Inquiry(question, held, solution),
        ];
        new Inquiries(ReasonTime, options.Seed, stop).Pursue(inquiries);
        return inquiries.ConvertAll(inquiry => inquiry.Answer());
    }
}
