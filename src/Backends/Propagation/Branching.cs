using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>Choosing and applying decisions: dom/wdeg, the existential support first, and domain splitting.</summary>
internal readonly unsafe struct Branching<T, TLanes>(Store<T, TLanes> store, CompiledNetwork compiled)
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Below this size, the two halves of a domain are hardly easier to refute than its values one by one.
    private const int LargestUnsplitDomain = 10;

    /// <summary>The existential support, or else a cheapest value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int BestValue(Variable<T>* x)
    {
        var best = x->Support;
        for (var i = 0; i < x->Size && x->Unary[best] > T.Zero; i++)
            if (x->Unary[x->Values[i]] < x->Unary[best])
                best = x->Values[i];
        return best;
    }

    /// <summary>Counts a failure against a function's variables, and returns false.</summary>
    public static bool Blame(Propagator<T> propagator)
    {
        foreach (var x in propagator.Scope)
            x.Variable->Weight++;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int SelectVariable(bool[]? eligible, uint noise)
    {
        Variable<T>* best = null;
        var (highest, count) = (0f, store.OpenCount);
        store.Ticks += 2 * count;
        for (var i = 0; i < count; i++)
        {
            var x = store.Open[i];
            if (eligible is not null && !eligible[x->Index])
                continue;
            var score = (x->Weight + 1f) * (64 + ((noise * (uint)(x->Rank + 1) * (uint)(x->Rank + 7)) >> 24)) / x->Size;
            if (score < highest || (score == highest && x > best))
                continue;
            highest = score;
            best = x;
        }

        return best == null ? -1 : best->Index;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Decision SelectDecision(int variable, bool split, int[]? preferred)
    {
        var x = store.At(variable);
        var value = preferred is not null && x->Unary[preferred[variable]] < store.Infinity ? preferred[variable] : BestValue(x);
        if (!split || x->Size <= LargestUnsplitDomain)
            return new(variable, Branch.Assign, value);
        var order = compiled.ValueOrder(variable);
        var (first, last) = (int.MaxValue, 0);
        for (var i = 0; i < x->Size; i++)
            (first, last) = (Math.Min(first, order.Places[x->Values[i]]), Math.Max(last, order.Places[x->Values[i]]));
        var cut = order.Cut(first, last);
        return new(variable, order.Places[value] < cut ? Branch.Before : Branch.From, cut);
    }

    /// <summary>False on a wipe-out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Apply(Decision decision)
    {
        var x = store.At(decision.Variable);
        var places = decision.Branch >= Branch.Before ? compiled.ValueOrder(decision.Variable).Places : null;
        var keepsMatches = decision.Branch is Branch.Assign or Branch.Before;
        var (size, lostZero) = (x->Size, false);
        store.Save(x);
        store.Ticks += 20 + (2 * size);
        for (var i = size - 1; i >= 0; i--)
        {
            var a = x->Values[i];
            if ((places is null ? a == decision.Value : places[a] < decision.Value) == keepsMatches)
                continue;
            lostZero |= x->Unary[a] == T.Zero;
            Store<T, TLanes>.RemoveAt(x, i);
        }

        if (x->Size == size)
            return true;

        // The next propagation brings its own upper bound, which can be higher than the last.
        store.UpperBound = store.Top;
        store.Shrunk(x, lostZero);
        return x->Size > 0 && store.Constant < store.Top && store.ProjectUnary(x);
    }
}
