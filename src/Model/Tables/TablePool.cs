using System.Numerics;

namespace MucWcsp.Tables;

/// <summary>
/// Keeps one copy of equal dense tables. Real networks repeat a few tables thousands of times, and every engine
/// compiles a shared table once.
/// </summary>
internal sealed class TablePool
{
    private readonly Dictionary<int, CostTable> _byHash = [];

    public CostTable Share(int[] sizes, ReadOnlySpan<long> costs)
    {
        var hash = (uint)SequenceComparer.Instance.GetHashCode(sizes);
        foreach (var cost in costs)
            hash = BitOperations.Crc32C(hash, (ulong)cost);
        return
            _byHash.TryGetValue((int)hash, out var known) && costs.SequenceEqual(known.Costs) && sizes.AsSpan().SequenceEqual(known.Sizes)
            ? known
            : _byHash[(int)hash] = CostTable.FromDense(sizes, costs.ToArray());
    }
}
