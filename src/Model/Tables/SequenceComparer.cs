namespace MucWcsp.Tables;

/// <summary>Compares scopes and tuples by content.</summary>
internal sealed class SequenceComparer : IEqualityComparer<int[]>
{
    public static SequenceComparer Instance { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] values)
    {
        var hash = values.Length;
        foreach (var value in values)
            hash = (hash * 1_000_003) + value;
        return hash;
    }
}
