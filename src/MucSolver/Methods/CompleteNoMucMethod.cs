using MucWcsp.Backends;
using MucWcsp.Mucs;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>The method complete-nomuc: the paper's baseline, on the network as it is given.</summary>
internal static class CompleteNoMucMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        using var run = new MucRun(incumbent, options, Preparation.None);
        run.FindAnySolution();
        run.Search((oracle, budget) => CompleteSearchNoMuc.Run(oracle, budget));
    }
}
