using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Reductions during search that keep some optimum: eliminating a variable with at most two neighbours, and dead-end elimination.
/// </summary>
internal readonly unsafe struct Reductions<T, TLanes>(Store<T, TLanes> store)
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly T* _margins = store.Arena.Allocate<T>(store.Longest);
    private readonly T* _minima = store.Arena.Allocate<T>(store.Longest);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Reduce(Variable<T>* x, bool eliminates)
    {
        if (x->Status != Status.Open)
            return true;
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (store.Propagators[slot->Propagator].Open > 1)
                return true;
        if (x->Degree <= 1 && eliminates)
            return Eliminate(x);
        RemoveDeadEnds(x);

        // A proof has no step for a new table, and AC2001 none for the supports that it remembers on the old ones.
        if (x->Degree == 2 && x->Size > 1 && eliminates && store.Log is null && !store.Demands.RemembersSupports)
            store.Bypasses.Try(x);
        return true;
    }

    /// <summary>
    /// The values of the closed variables. Latest first, so that the neighbours of an eliminated variable already have theirs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadSolution(int[] values)
    {
        for (var place = store.OpenCount; place < store.Count; place++)
        {
            var x = store.Open[place];
            var (best, least) = (x->Values[0], store.Infinity + store.Infinity);
            for (var i = 0; i < x->Size && x->Status is Status.Eliminated or Status.Bypassed; i++)
            {
                var (a, cost) = (x->Values[i], x->Unary[x->Values[i]]);
                for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
                    if (arc->Other->Place < place)
                        cost += BinaryTables<T, TLanes>.CostOf(x, arc, a, values[arc->Other->Index]);
                if (cost < least)
                    (best, least) = (a, cost);
            }

            values[x->Index] = best;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(Variable<T>* y)
    {
        // Under plain AC a variable keeps its least cost, which no neighbour would take over.
        if (y->Degree == 0 && !store.Demands.MovesUnaries && !store.MoveLeastToConstant(y))
            return false;
        store.Close(y, Status.Eliminated);
        for (var arc = y->Arcs; arc < y->ArcsEnd; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open)
                continue;
            store.Agenda.Touched.Add(x->Rank);
            var hasGains = BinaryTables<T, TLanes>.FindGains(store, x, arc->Twin, y->Unary);
            if (hasGains)
                store.Log?.OnArc(Step.Gather, arc->Twin->Number);
            store.Log?.DropArc(arc->Number);
            if (hasGains && !store.Raise(x, store.Gains))
                return BinaryTables<T, TLanes>.Blame(arc);
        }

        return true;
    }

    /// <summary>Removes every value that the support beats or equals whatever the neighbours take, all in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveDeadEnds(Variable<T>* x)
    {
        var support = Branching<T, TLanes>.BestValue(x);
        var margins = _margins;
        for (var a = 0; a < x->Stride; a++)
            margins[a] = x->Unary[a] < Rows<T, TLanes>.Infinity ? x->Unary[a] - x->Unary[support] : -T.One;
        margins[support] = -T.One;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            var y = arc->Other;
            if (y->Status != Status.Open)
                continue;
            store.Ticks += 15 + (y->Size * x->Stride / 16);
            var withSupport = arc->Twin->Columns + ((nint)support * y->Stride);
            Rows<T, TLanes>.ColumnMinima(arc->Columns, x->Stride, y->Values, y->Size, store.Zeros, withSupport, _minima);
            if (!Rows<T, TLanes>.LowerMargins(margins, _minima, arc->Deltas, arc->Deltas[support], x->Stride, store.Top))
                return;
        }

        store.Save(x);
        var (size, lostZero) = (x->Size, false);
        for (var i = size - 1; i >= 0; i--)
        {
            if (margins[x->Values[i]] < T.Zero)
                continue;
            lostZero |= x->Unary[x->Values[i]] == T.Zero;
            store.Log?.Write(Step.Dominate, x->Index, support, x->Values[i]);
            Store<T, TLanes>.RemoveAt(x, i);
        }

        if (x->Size < size)
            store.Shrunk(x, lostZero);
    }
}
