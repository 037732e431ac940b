namespace MucWcsp.Backends.Inference;

/// <summary>Weights stop at the upper bound, where a clause is hard. A hard premise outlives any use of less than its weight.</summary>
internal readonly record struct Weights(long Top)
{
    public long Add(long a, long b) => Math.Min(Top, Cost.Add(a, b));

    public bool Outlives(long premise, long used) => premise == Top && used < Top;

    public long Use(long premise, long used) => Outlives(premise, used) ? premise : premise - used;
}
