using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>Accounts for the cost moves so far, which lets a search swap a subtree's share of the lower bound for its optimum.</summary>
internal readonly unsafe struct MovedCosts<T, TLanes>(Store<T, TLanes> store)
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>The moved cost is the same for every live assignment, so it is worked out for the first live values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Around(int[] variables)
    {
        Int128 moved = 0;
        foreach (var variable in variables)
            store.At(variable)->IsInside = true;
        foreach (var variable in variables)
        {
            var x = store.At(variable);
            var (a, isOpen) = (x->Values[0], x->Status == Status.Open);
            moved += Int128.CreateTruncating(x->Given[a] - (isOpen ? x->Unary[a] : T.Zero));
            store.Ticks += 4 * (x->ArcsEnd - x->Arcs);
            for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            {
                var y = arc->Other;
                if (y->IsInside && y < x)
                    continue;
                var b = y->Values[0];
                moved += Int128.CreateTruncating(
                    isOpen && y->Status == Status.Open ? arc->Deltas[a] + arc->Twin->Deltas[b] : arc->Columns[((nint)b * x->Stride) + a]
                );
            }

            for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
                moved += At(store.Propagators[slot->Propagator], slot->Position);
        }

        foreach (var variable in variables)
            store.At(variable)->IsInside = false;
        return long.CreateSaturating(moved);
    }

    public Int128 Of(CostFunction function, int index, ReadOnlySpan<int> tuple)
    {
        var x = store.At(function.Variables[0]);
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            if (arc->Number == 2 * index)
                return Int128.CreateTruncating(arc->Deltas[tuple[0]] + arc->Twin->Deltas[tuple[1]]);
        var slot = x->Slots;
        while (store.Propagators[slot->Propagator].Function != function)
            slot++;
        return store.Propagators[slot->Propagator].Moved(tuple);
    }

    /// <summary>A function is counted at its first position inside the subtree.</summary>
    private static Int128 At(Propagator<T> propagator, int position)
    {
        var scope = propagator.Scope;
        for (var i = 0; i < position; i++)
            if (scope[i].Variable->IsInside)
                return 0;
        var tuple = scope.Length <= 64 ? stackalloc int[scope.Length] : new int[scope.Length];
        for (var i = 0; i < tuple.Length; i++)
            tuple[i] = scope[i].Live[0];
        return propagator.Open > 1 ? propagator.Moved(tuple) : propagator.Function.CostOf(tuple);
    }
}
