using MucWcsp.Backends;
using MucWcsp.Mucs;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The method hitting-set, from the solution of GMR.</summary>
internal static class HittingSetMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        using var run = new MucRun(incumbent, options, Preparation.Reduce | Preparation.Split);
        run.FindAnySolution();
        run.RelaxGreedily();
        run.Search((oracle, budget) => new HittingSetSearch(oracle, options.Seed).Run(budget));
    }
}
