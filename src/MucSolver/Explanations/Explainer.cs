using MucWcsp.Backends;
using MucWcsp.Mucs;

namespace MucWcsp.Explanations;

/// <summary>Explains in terms of the network's own functions, with MUCs of caps on their costs.</summary>
internal sealed class Explainer(Network network, SolverOptions options, CancellationToken stop)
{
    /// <summary>Explains the given solution, or else the best one found within the options' limits, or that there is none.</summary>
    public Explanation Explain(int[]? given)
    {
        using var context = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, stop);
        var oracle = new CapOracle(network, context, options.Seed);
        var result = given is null ? Solver.Solve(network, options, null, stop) : null;
        var status = result?.Status ?? SolveStatus.Feasible;
        if ((given ?? result!.Assignment?.ToArray()) is { } solution)
            return new(status) { Solution = solution, Payments = Payments(oracle, solution) };
        if (status == SolveStatus.Unknown)
            return new(status);

        var zeros = new int[network.Sizes.Length];
        if (network.UpperBound > 0 && oracle.Solve(oracle.AllAt(network.UpperBound - 1), zeros).Core is { } core)
            return new(status) { Conflict = [.. oracle.ExtractMuc(core, zeros).OrderBy(cap => cap.Function)] };
        var unbounded = new Network(network.Name, network.Variables, network.Functions, Cost.Forbidden, network.Units);
        return new(status) { WithoutBound = Solver.Solve(unbounded, options, null, stop) };
    }

    private List<Payment> Payments(CapOracle oracle, int[] solution)
    {
        List<CostCap> caps = [.. network.Functions.Select((function, f) => new CostCap(f, function.CostIn(solution)))];
        return
        [
            .. caps.Where(cap => cap.Cost > 0)
                .OrderByDescending(cap => cap.Cost)
                .Select(paid =>
                {
                    try
                    {
                        stop.ThrowIfCancellationRequested();
                        var (better, core) = oracle.Solve(
                            [paid with { Cost = paid.Cost - 1 }, .. caps.Where(cap => cap != paid)],
                            solution
                        );
                        return new Payment(
                            paid.Function,
                            paid.Cost,
                            core is null ? null : [.. oracle.ExtractMuc(core, solution).OrderBy(cap => cap.Function)],
                            better
                        );
                    }
                    catch (OperationCanceledException)
                    {
                        return new Payment(paid.Function, paid.Cost);
                    }
                }),
        ];
    }
}
