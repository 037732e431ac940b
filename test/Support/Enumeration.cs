using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>The oracle of the property tests: try every assignment.</summary>
internal static class Enumeration
{
    public static IEnumerable<int[]> Tuples(IEnumerable<int> sizes) =>
        sizes.Aggregate<int, IEnumerable<int[]>>(
            [
                [],
            ],
            (prefixes, size) => prefixes.SelectMany(prefix => Enumerable.Range(0, size).Select(a => (int[])[.. prefix, a]))
        );

    public static long? Optimum(Network network) =>
        Tuples(network.Sizes).Min(network.Evaluate) is var least && least < Cost.Forbidden ? least : null;

    /// <summary>The top when there is no solution.</summary>
    public static long Optimum(TableNetwork network) => Math.Min(network.Top, Tuples(network.Sizes).Min(tuple => network.Evaluate(tuple)));

    public static SolveResult AssertSolves(Network network, SolverOptions options) => AssertSolves(network, options, Optimum(network));

    public static SolveResult AssertSolves(Network network, SolverOptions options, long? optimum)
    {
        var result = Solver.Solve(network, options);
        Assert.Equal(
            (network.Name, optimum is null ? SolveStatus.Infeasible : SolveStatus.Optimal, optimum),
            (network.Name, result.Status, result.Cost)
        );
        AssertSound(network, result, optimum);
        return result;
    }

    /// <summary>No bound of the run passes the optimum, and the cost is that of the assignment.</summary>
    public static void AssertSound(Network network, SolveResult result, long? optimum)
    {
        Assert.Equal(result.Cost, result.Assignment is null ? null : network.Evaluate(result.Assignment));
        Assert.All(result.Trace, step =>
            Assert.True(step.LowerBound <= (optimum ?? Cost.Forbidden) && !(step.Cost < optimum), network.Name)
        );
        Assert.True(result.Status != SolveStatus.Optimal || result.Cost == optimum, network.Name);
        Assert.True(result.Status != SolveStatus.Infeasible || optimum is null, network.Name);
    }
}
