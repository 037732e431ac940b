using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// A lower bound from MUCs. Each MUC claims the least that is left of the step above its levels, and takes that
/// much from all of them. The claims are then disjoint, so their sum is admissible even when MUCs overlap.
/// </summary>
internal sealed class CostSplitting(LayeredNetwork network)
{
    private readonly long[][] _claimed = Array.ConvertAll(network.Layers, layers => new long[layers.Last]);
    private readonly List<Level> _touched = [];

    /// <summary>The sum of the claims.</summary>
    public long Total { get; private set; }

    /// <summary>What is left of the step from a level to the next layer.</summary>
    public long Left(Level level) => network.Rise(level.Constraint, level.Layer, level.Layer + 1) - _claimed[level.Constraint][level.Layer];

    public void Claim(ReadOnlySpan<Level> muc)
    {
        var claim = Cost.Forbidden;
        foreach (var level in muc)
            if ((claim = Math.Min(claim, Left(level))) == 0)
                return;
        foreach (var level in muc)
            _claimed[level.Constraint][level.Layer] += claim;
        _touched.AddRange(muc);
        Total = Cost.Add(Total, claim);
    }

    public void Clear()
    {
        foreach (var level in _touched)
            _claimed[level.Constraint][level.Layer] = 0;
        _touched.Clear();
        Total = 0;
    }
}
