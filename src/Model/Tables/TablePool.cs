using System.Runtime.InteropServices;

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
        HashCode hash = default;
        hash.AddBytes(MemoryMarshal.AsBytes(sizes.AsSpan()));
        hash.AddBytes(MemoryMarshal.AsBytes(costs));
        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(_byHash, hash.ToHashCode(), out _);
        if (known is null || !costs.SequenceEqual(known.Costs) || !sizes.AsSpan().SequenceEqual(known.Sizes))
            known = CostTable.FromDense(sizes, costs.ToArray());
        return known;
    }
}
