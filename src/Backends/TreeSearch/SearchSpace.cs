using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>What a search runs on and reports to. The compiled costs are <paramref name="Scale"/> times those of the bounds.</summary>
internal sealed record SearchSpace(CompiledNetwork Compiled, IBounds Bounds, long Scale = 1)
{
    public TableNetwork Network => Compiled.Network;

    /// <summary>The frontier that the hybrid searches of this space share.</summary>
    public OpenNodes Open { get; init; } = new(0);

    /// <summary>The bound before any branching, once a search has started.</summary>
    public long RootLowerBound { get; set; }

    public ScaledBounds Scaled => new(Bounds, Scale, Compiled.Top);
}
