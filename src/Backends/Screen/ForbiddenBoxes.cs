using System.Runtime.CompilerServices;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Covers a small table's forbidden tuples with maximal boxes, a set of values for each position. Each is one signed clause.
/// </summary>
internal static class ForbiddenBoxes
{
    public const int LargestTable = 1 << 12;

    /// <summary>The boxes, end to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] Of(HardTable table)
    {
        var sizes = table.Sizes;
        var (isAllowed, tuple, box) = (table.AllAllowed(), new int[sizes.Length], new ulong[sizes.Length]);
        var isCovered = (bool[])isAllowed.Clone();
        List<ulong> boxes = [];
        List<int> inside = [];
        for (var row = 0; row < isCovered.Length; row++, CostTable.Advance(tuple, sizes))
        {
            if (isCovered[row])
                continue;
            inside.Clear();
            inside.Add(row);
            for (int i = sizes.Length - 1, stride = 1; i >= 0; stride *= sizes[i--])
            {
                var count = inside.Count;
                box[i] = 1UL << tuple[i];
                for (var a = 0; a < sizes[i]; a++)
                {
                    var (shift, k) = ((a - tuple[i]) * stride, 0);
                    while (shift != 0 && k < count && !isAllowed[inside[k] + shift])
                        k++;
                    if (k < count)
                        continue;
                    box[i] |= 1UL << a;
                    for (k = 0; k < count; k++)
                        inside.Add(inside[k] + shift);
                }
            }

            foreach (var covered in inside)
                isCovered[covered] = true;
            boxes.AddRange(box);
        }

        return [.. boxes];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BitMatrix MatrixOf(HardTable table)
    {
        var (forward, backward, isAllowed) = (new ulong[table.Sizes[0]], new ulong[table.Sizes[1]], table.AllAllowed());
        for (int a = 0, row = 0; a < forward.Length; a++)
        {
            for (var b = 0; b < backward.Length; b++, row++)
            {
                var bit = isAllowed[row] ? 1UL : 0;
                (forward[a], backward[b]) = (forward[a] | (bit << b), backward[b] | (bit << a));
            }
        }

        return new(forward, backward);
    }
}
