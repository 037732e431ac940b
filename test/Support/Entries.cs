using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Cores;

namespace MucWcsp.Tests;

/// <summary>Ways to enter an engine alone, for the tests of its answers and of its proofs.</summary>
internal static class Entries
{
    public static Entry Any(IEngine engine) => new("test", Role.Prover, _ => engine);

    /// <summary>Runs VAC to its end, and enters a search only if that changed the network.</summary>
    public static Entry? AfterVac(EngineContext context, bool isCoreGuided, long slice)
    {
        for (var vac = new Reformulation(context, 0); !vac.IsExhausted;)
            vac.Run(slice);
        if (context.Reformulations == 0)
            return null;
        return isCoreGuided ? CoreSearch.Enter(context) : HybridSearch.Enter(context);
    }
}
