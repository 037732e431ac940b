using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// What a search runs on and reports to. The compiled costs are <paramref name="Scale"/> times those of the bounds,
/// which lets a reformulation move fractions of a cost.
/// </summary>
internal sealed record SearchSpace(CompiledNetwork Compiled, IBounds Bounds, long Scale = 1)
{
    public TableNetwork Network => Compiled.Network;

    /// <summary>The frontier that the hybrid searches of this space share.</summary>
    public OpenNodes Open { get; init; } = new(0);

    /// <summary>The least scaled cost that can only belong to solutions no better than the best.</summary>
    public long UpperBound => Scaled(Bounds.Cost);

    public long Scaled(long upperBound) => upperBound > Compiled.Top / Scale ? Compiled.Top : ((upperBound - 1) * Scale) + 1;

    public void RaiseLowerBound(long scaled, string engine)
    {
        // The search cut off what could not beat the best solution, so it proves no more than that solution's cost.
        var cost = Bounds.Cost;
        Bounds.RaiseLowerBound(scaled >= Scaled(cost) ? cost : (scaled + Scale - 1) / Scale, engine);
    }
}
