using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends;

/// <summary>
/// The bounds as seen from a network whose costs are <paramref name="Scale"/> times theirs, which lets a reformulation move fractions of a
/// cost. In that network <paramref name="Top"/> forbids.
/// </summary>
internal readonly record struct ScaledBounds(IBounds Bounds, long Scale, long Top)
{
    /// <summary>The least scaled cost that can only belong to solutions no better than the best.</summary>
    public long UpperBound => Of(Bounds.Cost);

    public long Of(long upperBound) => upperBound > Top / Scale ? Top : ((upperBound - 1) * Scale) + 1;

    /// <summary>The search cut off what could not beat the best solution, so it proves no more than that solution's cost.</summary>
    public long Unscaled(long lowerBound)
    {
        var cost = Bounds.Cost;
        return lowerBound >= Of(cost) ? cost : (lowerBound + Scale - 1) / Scale;
    }

    public void RaiseLowerBound(long scaled, string engine, IDerivation? derivation = null) =>
        Bounds.RaiseLowerBound(Unscaled(scaled), engine, derivation);
}
