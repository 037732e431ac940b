using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Cores;

namespace MucWcsp.Portfolio;

/// <summary>The engines of the default method. Each says itself whether it applies to a part.</summary>
internal static class Engines
{
    public static IReadOnlyList<Func<EngineContext, Entry?>> All { get; } =
    [
        HybridSearch.Enter,
        CoreSearch.EnterUnlessPriced,
        DecompositionSearch.Enter,
        RegionBound.Enter,
        BucketElimination.Enter,
        IndependentSetSearch.Enter,
        SemidefiniteSearch.Enter,
        LagrangianTree.EnterFacilities,
        LagrangianTree.EnterCovers,
        ColouringBound.Enter,
        PricedResource.Enter,
        CpSatEngine.Enter,
        Reformulation.Enter,
        NeighbourhoodSearch.Enter,
        Annealing.Enter,
        EjectionSearch.Enter,
        SwitchSearch.Enter,
        FacilitySearch.Enter,
    ];
}
