using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Operations on rows of costs, one lane for each value, padded to whole vectors. A removed value and the padding
/// have the unary cost <see cref="Infinity"/>. Minima run down the columns of a table, for all values at once,
/// which is cheaper than looking up each value's last support.
/// </summary>
internal static unsafe class Rows<T, TLanes>
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>A quarter of the range, so that a few of these add up without overflow.</summary>
    public static T Infinity
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.One << ((8 * sizeof(T)) - 3);
    }

    /// <summary>minima[a] = the least table[b, a] + plus[b] − minus[b] over the listed rows b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ColumnMinima(T* table, nint stride, int* rows, int count, T* plus, T* minus, T* minima)
    {
        nint column = 0,
            width = TLanes.Count;
        for (; column + (3 * width) <= stride; column += 3 * width)
        {
            TLanes first = TLanes.All(Infinity + Infinity),
                second = first,
                third = first;
            for (var i = 0; i < count; i++)
            {
                nint b = rows[i];
                var row = table + (b * stride) + column;
                var shift = TLanes.All(plus[b] - minus[b]);
                first = TLanes.Min(first, TLanes.Load(row) + shift);
                second = TLanes.Min(second, TLanes.Load(row + width) + shift);
                third = TLanes.Min(third, TLanes.Load(row + (2 * width)) + shift);
            }

            first.Store(minima + column);
            second.Store(minima + column + width);
            third.Store(minima + column + (2 * width));
        }

        for (; column < stride; column += width)
        {
            var least = TLanes.All(Infinity + Infinity);
            for (var i = 0; i < count; i++)
            {
                nint b = rows[i];
                least = TLanes.Min(least, TLanes.Load(table + (b * stride) + column) + TLanes.All(plus[b] - minus[b]));
            }

            least.Store(minima + column);
        }
    }

    /// <summary>gains = minima − deltas, at most <paramref name="top"/>, for the live values. Returns whether any is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Gains(T* minima, T* deltas, T* unary, nint stride, T top, T* gains)
    {
        TLanes most = default,
            infinity = TLanes.All(Infinity),
            ceiling = TLanes.All(top);
        for (nint a = 0; a < stride; a += TLanes.Count)
        {
            var gain = TLanes.IfLess(
                TLanes.Load(unary + a),
                infinity,
                TLanes.Min(TLanes.Load(minima + a) - TLanes.Load(deltas + a), ceiling)
            );
            gain.Store(gains + a);
            most = TLanes.Max(most, gain);
        }

        return TLanes.AnyLess(default, most);
    }

    /// <summary>Adds gains to unary costs. Returns whether a zero became positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Raise(T* unary, T* gains, nint stride, T slack, out bool reachesSlack, out bool hasZero)
    {
        TLanes lost = default,
            most = default,
            one = TLanes.All(T.One),
            infinity = TLanes.All(Infinity),
            least = infinity;
        for (nint a = 0; a < stride; a += TLanes.Count)
        {
            TLanes before = TLanes.Load(unary + a),
                gain = TLanes.Load(gains + a),
                after = before + gain;
            after.Store(unary + a);
            lost = TLanes.Max(lost, TLanes.IfLess(before, one, gain));
            most = TLanes.Max(most, TLanes.IfLess(before, infinity, after));
            least = TLanes.Min(least, after);
        }

        reachesSlack = TLanes.AnyLess(TLanes.All(slack - T.One), most);
        hasZero = TLanes.AnyLess(least, one);
        return TLanes.AnyLess(default, lost);
    }

    /// <summary>
    /// Extends from each live value what its column lacks to be non-negative. Returns whether a delta fell below the floor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Extend(T* minima, T* deltas, T* unary, nint stride, T floor)
    {
        TLanes least = default,
            infinity = TLanes.All(Infinity);
        for (nint b = 0; b < stride; b += TLanes.Count)
        {
            TLanes cost = TLanes.Load(unary + b),
                delta = TLanes.Load(deltas + b);
            var lack = TLanes.IfLess(cost, infinity, TLanes.Max(delta - TLanes.Load(minima + b), default));
            (cost - lack).Store(unary + b);
            (delta - lack).Store(deltas + b);
            least = TLanes.Min(least, delta - lack);
        }

        return TLanes.AnyLess(least, TLanes.All(floor));
    }

    /// <summary>The first b with row[b] − deltas[b] + unary[b] at most <paramref name="limit"/>, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FindAtMost(T* row, T* deltas, T* unary, nint stride, T limit)
    {
        var above = TLanes.All(limit + T.One);
        for (nint b = 0; b < stride; b += TLanes.Count)
        {
            if (!TLanes.AnyLess(TLanes.Load(row + b) - TLanes.Load(deltas + b) + TLanes.Load(unary + b), above))
                continue;
            while (row[b] - deltas[b] + unary[b] > limit)
                b++;
            return (int)b;
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLiveAtLeast(T* costs, T* unary, nint stride, T bound)
    {
        TLanes most = default,
            infinity = TLanes.All(Infinity),
            shift = TLanes.All(T.One - bound);
        for (nint a = 0; a < stride; a += TLanes.Count)
            most = TLanes.Max(most, TLanes.IfLess(TLanes.Load(unary + a), infinity, TLanes.Load(costs + a) + shift));
        return TLanes.AnyLess(default, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyZero(T* costs, nint stride)
    {
        var least = TLanes.All(T.One);
        for (nint a = 0; a < stride; a += TLanes.Count)
            least = TLanes.Min(least, TLanes.Load(costs + a));
        return TLanes.AnyLess(least, TLanes.All(T.One));
    }

    /// <summary>into += other, at most <see cref="Infinity"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(T* into, T* other, nint stride)
    {
        for (nint a = 0; a < stride; a += TLanes.Count)
            TLanes.Min(TLanes.Load(into + a) + TLanes.Load(other + a), TLanes.All(Infinity)).Store(into + a);
    }

    /// <summary>Adds a constant to the live values of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Shift(T* source, T amount, T* unary, nint stride, T* into)
    {
        TLanes infinity = TLanes.All(Infinity),
            shift = TLanes.All(amount);
        for (nint a = 0; a < stride; a += TLanes.Count)
            (TLanes.Load(source + a) + TLanes.IfLess(TLanes.Load(unary + a), infinity, shift)).Store(into + a);
    }

    /// <summary>margins += minima − deltas + shift, kept between −1 and <paramref name="top"/>; a negative margin stays so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool LowerMargins(T* margins, T* minima, T* deltas, T shift, nint stride, T top)
    {
        TLanes none = TLanes.All(-T.One),
            most = none;
        for (nint a = 0; a < stride; a += TLanes.Count)
        {
            var margin = TLanes.Load(margins + a);
            var lowered = margin + TLanes.Min(TLanes.Load(minima + a) - TLanes.Load(deltas + a) + TLanes.All(shift), TLanes.All(top));
            margin = none + TLanes.IfLess(none, margin, TLanes.Min(TLanes.Max(lowered, none), TLanes.All(top)) - none);
            margin.Store(margins + a);
            most = TLanes.Max(most, margin);
        }

        return TLanes.AnyLess(none, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(T* source, T* into, nint stride)
    {
        for (nint a = 0; a < stride; a += TLanes.Count)
            TLanes.Load(source + a).Store(into + a);
    }
}
