namespace MucWcsp.Backends.Propagation;

/// <summary>What a <see cref="Consistency"/> asks of propagation.</summary>
internal readonly struct Demands(Consistency consistency)
{
    public bool MovesUnaries { get; } = consistency is not (Consistency.Ac3 or Consistency.Ac2001);

    public bool SeeksSupports { get; } = consistency is not (Consistency.Nc or Consistency.Dac);

    public bool RemembersSupports { get; } = consistency is Consistency.Ac2001 or Consistency.AcStar2001;

    public bool IsDirectional { get; } = consistency >= Consistency.Dac;

    public bool IsExistential { get; } = consistency == Consistency.Edac;
}
