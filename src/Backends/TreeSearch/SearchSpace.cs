using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>What a search runs on and reports to. The compiled costs are <paramref name="Scale"/> times those of the bounds.</summary>
internal sealed record SearchSpace(CompiledNetwork Compiled, IBounds Bounds, long Scale = 1)
{
    private TreeLog? _log;

    public TableNetwork Network => Compiled.Network;

    /// <summary>The frontier that the hybrid searches of this space share.</summary>
    public OpenNodes Open { get; init; } = new(0);

    /// <summary>The bound before any branching, once a search has started.</summary>
    public long RootLowerBound { get; set; }

    /// <summary>For a proof, the open block whose cost moves gave this network; null if it is the bounds' own.</summary>
    public IDerivation? Origin { get; init; }

    /// <summary>The steps of the hybrid searches of this space; null without a proof file.</summary>
    public TreeLog? Log =>
        Bounds.Proof is { } spool ? LazyInitializer.EnsureInitialized(ref _log, () => new(spool, Network, Compiled.Top, Origin)) : null;

    public ScaledBounds Scaled => new(Bounds, Scale, Compiled.Top);
}
