using MucWcsp.Backends;
using MucWcsp.Mucs;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The method gmr. It only cuts the network into parts, so that its MUCs are those of the paper.</summary>
internal static class GmrMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        using var run = new MucRun(incumbent, options, Preparation.Split);
        run.FindAnySolution();
        run.RelaxGreedily(exchanges: true);
        if (incumbent.Best is null)
            incumbent.Message = "the greedy relaxations reached the upper bound";
    }
}
