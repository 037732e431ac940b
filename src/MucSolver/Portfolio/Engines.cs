using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Mucs;

namespace MucWcsp.Portfolio;

/// <summary>The engines of the default method. Each says itself whether it applies to a part.</summary>
internal static class Engines
{
    public static IReadOnlyList<Func<EngineContext, Entry?>> All { get; } =
    [
        BucketElimination.Enter,
        EjectionSearch.Enter,
        HybridSearch.Enter,
        NeighbourhoodSearch.Enter,
        DecompositionSearch.Enter,
        RegionBound.Enter,
        Reformulation.Enter,
        CpSatEngine.EnterCores,
        CpSatEngine.EnterCuts,
        GreedySearch.Enter,
    ];
}
