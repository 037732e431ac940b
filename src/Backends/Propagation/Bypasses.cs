using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Eliminates a variable with two neighbours during search (Larrosa, 2000). Its two tables become one between the neighbours, which is
/// added to the table that they have, or else takes over their arcs to the variable. So no variable ever needs more arcs than it had.
/// </summary>
internal sealed unsafe class Bypasses<T, TLanes>(Store<T, TLanes> store, int[] sizes)
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Past this many entries, making the table takes longer than branching on the variable.
    private const int LargestTable = 512;
    private const int MostEntries = 1 << 18;

    private readonly Stack<Bypass> _done = [];
    private readonly long _capacity = Math.Min(MostEntries, (long)store.Count * Math.Min(LargestTable, 2L * store.Longest * store.Longest));
    private T* _entries;
    private long _used;

    /// <summary>For an open variable with two arcs to open variables, and no other function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Try(Variable<T>* y)
    {
        Arc<T>* toX = NextOpen(y->Arcs),
            toZ = NextOpen(toX + 1);
        Variable<T>* x = toX->Other,
            z = toZ->Other;
        long ofX = (long)sizes[z->Index] * x->Stride,
            ofZ = (long)sizes[x->Index] * z->Stride;
        if (ofX + ofZ > LargestTable || _used + ofX + ofZ > _capacity)
            return;
        var shared = x->Arcs;
        while (shared < x->ArcsEnd && shared->Other != z)
            shared++;
        var isShared = shared < x->ArcsEnd;
        if (!isShared && SharePropagator(x, z))
            return;
        if (_entries == null)
            _entries = store.Arena.Allocate<T>(_capacity);
        T* columns = _entries + _used;
        new Span<T>(columns, (int)(ofX + ofZ)).Clear();
        Tabulate(y, toX, toZ, isShared ? shared : null, columns, columns + ofX);
        store.Close(y, Status.Bypassed);

        Arc<T>* forward = isShared ? shared : toX->Twin,
            backward = isShared ? shared->Twin : toZ->Twin;
        _done.Push(new Bypass { Forward = forward, OldForward = *forward, OldBackward = *backward, Used = _used });
        _used += ofX + ofZ;
        var weight = isShared ? shared->Weight : (toX->Weight + toZ->Weight) / 2;
        Relink(x, forward, backward, z, columns, weight);
        Relink(z, backward, forward, x, columns + ofX, weight);
        if (!isShared)
            ShiftDegrees(forward, 1);
    }

    /// <summary>Takes back the latest bypass, before its variable is opened again. The trail restores the deltas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo()
    {
        var bypass = _done.Pop();
        Arc<T>* forward = bypass.Forward,
            backward = forward->Twin;
        if (forward->Other == bypass.OldForward.Other)
        {
            (bypass.OldForward.Weight, bypass.OldBackward.Weight) = (forward->Weight, forward->Weight);
        }
        else
        {
            ShiftDegrees(forward, -1);

            // The failures of the new table count against the two that it stood for.
            var failures = forward->Weight - ((bypass.OldForward.Weight + bypass.OldBackward.Weight) / 2);
            bypass.OldForward.Twin->Weight = bypass.OldForward.Weight += failures;
            bypass.OldBackward.Twin->Weight = bypass.OldBackward.Weight += failures;
            bypass.OldForward.Other->Weight += 2 * failures;
        }

        (*forward, *backward, _used) = (bypass.OldForward, bypass.OldBackward, bypass.Used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Arc<T>* NextOpen(Arc<T>* arc)
    {
        while (arc->Other->Status != Status.Open)
            arc++;
        return arc;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ShiftDegrees(Arc<T>* arc, int change)
    {
        (arc->Other->Degree, arc->Twin->Other->Degree) = (arc->Other->Degree + change, arc->Twin->Other->Degree + change);
        arc->Other->Weight += change * arc->Weight;
        arc->Twin->Other->Weight += change * arc->Weight;
    }

    /// <summary>A new arc beside such a function would lend a unary cost to both, and existential supports would not settle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SharePropagator(Variable<T>* x, Variable<T>* z)
    {
        // Slots are in the order of their propagators.
        for (Slot* own = x->Slots, other = z->Slots; own < x->SlotsEnd && other < z->SlotsEnd; store.Ticks++)
        {
            if (own->Propagator == other->Propagator)
                return true;
            _ = own->Propagator < other->Propagator ? own++ : other++;
        }

        return false;
    }

    /// <summary>The present cost of each live pair, so that the new table starts without deltas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(Variable<T>* y, Arc<T>* toX, Arc<T>* toZ, Arc<T>* shared, T* ofX, T* ofZ)
    {
        Variable<T>* x = toX->Other,
            z = toZ->Other;
        store.Ticks += 80 + (x->ArcsEnd - x->Arcs) + (3 * x->Size * z->Size * y->Size);
        foreach (var a in new Domain<T>(x).Live)
        {
            foreach (var c in new Domain<T>(z).Live)
            {
                var least = store.Top;
                foreach (var b in new Domain<T>(y).Live)
                {
                    var cost = BinaryTables<T, TLanes>.CostOf(y, toX, b, a) + BinaryTables<T, TLanes>.CostOf(y, toZ, b, c);
                    least = T.Min(least, y->Unary[b] + cost);
                }


                least += shared == null ? T.Zero : BinaryTables<T, TLanes>.CostOf(x, shared, a, c);
                ofX[(c * x->Stride) + a] = ofZ[(a * z->Stride) + c] = least < store.Top ? least : store.Infinity;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relink(Variable<T>* own, Arc<T>* arc, Arc<T>* twin, Variable<T>* other, T* columns, long weight)
    {
        store.Save(arc->Deltas, own->Stride, ref arc->Stamp);
        Rows<T, TLanes>.Copy(store.Zeros, arc->Deltas, own->Stride);
        arc->Twin = twin;
        arc->Other = other;
        arc->Columns = columns;
        (arc->Weight, arc->FullSupport) = (weight, 0);
        store.Shrunk(own, lostZero: true);
    }

    private struct Bypass
    {
        public Arc<T>* Forward;
        public Arc<T> OldForward;
        public Arc<T> OldBackward;
        public long Used;
    }
}
