using MucWcsp.Tables;

namespace MucWcsp.Problems;

/// <summary>
/// One table for all separations that mean the same. All are asked for before any is made, so that a problem past the limit is
/// refused at once.
/// </summary>
internal sealed class SeparationTables
{
    private readonly Dictionary<Shape, int> _numbers = [];
    private readonly Dictionary<long[], long[]> _sorted = [];
    private readonly List<Shape> _shapes = [];
    private long _tuples;

    /// <summary>The table's position in the result of <see cref="Make"/>.</summary>
    public int Ask(long[] first, long[] second, Separation separation, long price)
    {
        var asked = new Shape(first, second, new(0, 0, separation.IsExact, separation.Distance), price);
        if (_numbers.TryGetValue(asked, out var number))
            return number;

        // Frequencies lie on a grid, so many distances forbid the same pairs as the widest gap that is within them.
        var (a, b, distance) = (Sorted(first), Sorted(second), separation.Distance);
        var widest = separation.IsExact ? distance : Math.Max(WidestGap(a, b, distance), WidestGap(b, a, distance));
        var shape = asked with { Rule = asked.Rule with { Distance = widest } };
        if (!_numbers.TryGetValue(shape, out number))
        {
            if ((_tuples += (long)first.Length * second.Length) > Limits.TableSize)
                throw new LimitException($"the different constraints have more pairs of frequencies than the limit of {Limits.TableSize}");
            _numbers[shape] = number = _shapes.Count;
            _shapes.Add(shape);
        }

        return _numbers[asked] = number;
    }

    public List<CostTable> Make(CancellationToken stop) =>
        _shapes.ConvertAll(shape =>
        {
            var (first, second, rule, price) = shape;
            var costs = new long[first.Length * second.Length];
            for (var a = 0; a < first.Length; a++)
            {
                stop.ThrowIfCancellationRequested();
                for (var b = 0; b < second.Length; b++)
                    costs[(a * second.Length) + b] = rule.Holds(first[a], second[b]) ? 0 : price;
            }

            return CostTable.FromDense([first.Length, second.Length], costs);
        });

    /// <summary>The largest step up from one sorted list to the other that is within the distance; −1 if there is none.</summary>
    private static long WidestGap(long[] from, long[] to, long distance)
    {
        var (widest, reached) = (-1L, 0);
        foreach (var low in from)
        {
            while (reached < to.Length && to[reached] - low <= distance)
                reached++;
            if (reached > 0)
                widest = Math.Max(widest, to[reached - 1] - low);
        }

        return widest;
    }

    private long[] Sorted(long[] frequencies)
    {
        if (!_sorted.TryGetValue(frequencies, out var sorted))
            Array.Sort(_sorted[frequencies] = sorted = [.. frequencies]);
        return sorted;
    }

    private sealed record Shape(long[] First, long[] Second, Separation Rule, long Price);
}
