namespace MucWcsp.Layering;

/// <summary>A constraint and one of its layers.</summary>
internal readonly record struct Level(int Constraint, int Layer);

/// <summary>A layer for each constraint. Only the layers above the bottom front take memory.</summary>
internal sealed class Front : IEquatable<Front>
{
    private readonly Level[] _raised;

    private Front(Level[] raised, long cost) => (_raised, Cost) = (raised, cost);

    public long Cost { get; }

    /// <summary>The constraints above layer zero, by index.</summary>
    public ReadOnlySpan<Level> Raised => _raised;

    public int this[int constraint] =>
        Find(constraint) is var i && i < _raised.Length && _raised[i].Constraint == constraint ? _raised[i].Layer : 0;

    public static Front Bottom(long cost) => new([], cost);

    /// <summary>This front with one constraint at a higher layer, which costs <paramref name="extra"/> more.</summary>
    public Front With(Level level, long extra)
    {
        var i = Find(level.Constraint);
        var rest = i < _raised.Length && _raised[i].Constraint == level.Constraint ? i + 1 : i;
        return new([.. Raised[..i], level, .. Raised[rest..]], MucWcsp.Cost.Add(Cost, extra));
    }

    public bool Equals(Front? other) => other is not null && Raised.SequenceEqual(other.Raised);

    public override bool Equals(object? obj) => Equals(obj as Front);

    public override int GetHashCode()
    {
        HashCode hash = default;
        foreach (var level in _raised)
            hash.Add((level.Constraint << 8) + level.Layer);
        return hash.ToHashCode();
    }

    private int Find(int constraint)
    {
        var i = 0;
        while (i < _raised.Length && _raised[i].Constraint < constraint)
            i++;
        return i;
    }
}
