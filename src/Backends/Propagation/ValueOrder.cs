using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Where to split a domain. A split pays when the values on each side behave alike, and their indexes need not say
/// so. They are clustered by Ward's method instead, and a domain is cut at the highest node of that tree.
/// </summary>
/// <param name="Places">The place of each value among the leaves.</param>
/// <param name="Heights">For each place, the height of the node that parts it from the place before.</param>
internal sealed record ValueOrder(int[] Places, int[] Heights)
{
    public const int LargestClustered = 128;

    public static ValueOrder ByIndex(int size) =>
        new([.. Enumerable.Range(0, size)], [.. Enumerable.Range(0, size).Select(place => BitOperations.TrailingZeroCount(place))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ValueOrder Cluster(double[,] distances)
    {
        var size = distances.GetLength(0);
        var clusters = new List<int>?[size];
        var heights = new int[size];
        for (var a = 0; a < size; a++)
            clusters[a] = [a];
        for (var height = 1; height < size; height++)
        {
            var (p, q, least) = (0, 0, double.PositiveInfinity);
            for (var a = 0; a < size; a++)
                for (var b = a + 1; b < size && clusters[a] is not null; b++)
                    if (distances[a, b] < least && clusters[b] is not null)
                        (p, q, least) = (a, b, distances[a, b]);

            var (left, right) = (clusters[p]!, clusters[q]!);
            for (var c = 0; c < size; c++)
            {
                if (clusters[c] is not { Count: var n })
                    continue;
                var merged = ((left.Count + n) * distances[p, c]) + ((right.Count + n) * distances[q, c]) - (n * least);
                distances[p, c] = distances[c, p] = merged / (left.Count + right.Count + n);
            }

            heights[right[0]] = height;
            left.AddRange(right);
            clusters[q] = null;
        }

        var order = new ValueOrder(new int[size], new int[size]);
        for (var place = 0; place < size; place++)
            (order.Places[clusters[0]![place]], order.Heights[place]) = (place, heights[clusters[0]![place]]);
        return order;
    }

    /// <summary>The place at which to cut values whose places run from <paramref name="first"/> to <paramref name="last"/>.</summary>
    public int Cut(int first, int last)
    {
        var cut = last;
        for (var place = first + 1; place < last; place++)
            if (Heights[place] > Heights[cut])
                cut = place;
        return cut;
    }
}
