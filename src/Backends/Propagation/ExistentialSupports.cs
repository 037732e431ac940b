using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Existential arc consistency (de Givry, Heras, Larrosa and Zytnicki, 2005). It runs when DAC holds, so only the arcs to earlier variables
/// can lack a full support. Each neighbour lends its unary costs to only one function of a variable (Lee and Leung's weak EAC); otherwise
/// overlapping scopes would count a cost twice and never settle.
/// </summary>
internal readonly unsafe struct ExistentialSupports<T, TLanes>
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly Store<T, TLanes> _store;
    private readonly BinaryTables<T, TLanes> _arcs;
    private readonly T* _totals;

    public ExistentialSupports(Store<T, TLanes> store, BinaryTables<T, TLanes> arcs)
    {
        (_store, _arcs) = (store, arcs);
        _totals = store.Arena.Allocate<T>(store.Longest);
        var lendsTo = new int[store.Count];
        for (var x = store.Variables; x < store.Variables + store.Count; x++)
            AssignProviders(x, lendsTo);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Doubt(Propagator<T> propagator)
    {
        if (propagator.HasExistentialSupports)
            foreach (var x in propagator.Scope)
                _store.Agenda.Doubtful.Add(x.Rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Restore(Variable<T>* x)
    {
        var store = _store;
        if (x->Status != Status.Open || !store.MayExtend || HasFullSupports(x, x->Support) || FindSupport(x))
            return true;

        // Every value pays somewhere, so gathering it all raises the constant.
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            if (HasGains(x, arc) && !_arcs.Gather(x, arc))
                return BinaryTables<T, TLanes>.Blame(arc);
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
        {
            if (!HasGains(slot))
                continue;
            var propagator = store.Propagators[slot->Propagator];
            store.Agenda.Stale.Add(slot->Propagator);
            if (!propagator.Gather(slot->Position, slot->Providers))
                return Branching<T, TLanes>.Blame(propagator);
        }

        store.LostZero(x);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsEarlierAndOpen(Arc<T>* arc, Variable<T>* x) => arc->Other < x && arc->Other->Status == Status.Open;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasGains(Variable<T>* x, Arc<T>* arc) =>
        IsEarlierAndOpen(arc, x) && BinaryTables<T, TLanes>.FindGains(_store, x, arc, arc->Other->Unary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasGains(Slot* slot) =>
        _store.Propagators[slot->Propagator] is { Open: > 1 } propagator && propagator.FindFullGains(slot->Position, slot->Providers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFullSupports(Variable<T>* x, int a)
    {
        if (x->Unary[a] != T.Zero)
            return false;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            if (!IsEarlierAndOpen(arc, x))
                continue;
            var y = arc->Other;
            _store.Ticks += 5;
            if (y->Unary[arc->FullSupport] == T.Zero && BinaryTables<T, TLanes>.CostOf(x, arc, a, arc->FullSupport) == T.Zero)
                continue;
            var row = arc->Twin->Columns + ((nint)a * y->Stride);
            var b = Rows<T, TLanes>.FindAtMost(row, arc->Twin->Deltas, y->Unary, y->Stride, arc->Deltas[a]);
            if (b < 0)
                return false;
            arc->FullSupport = b;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (_store.Propagators[slot->Propagator] is { Open: > 1 } other && !other.HasFullSupport(slot->Position, a, slot->Providers))
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindSupport(Variable<T>* x)
    {
        Rows<T, TLanes>.Copy(x->Unary, _totals, x->Stride);
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            if (!HasGains(x, arc))
                continue;
            Rows<T, TLanes>.Add(_totals, _store.Gains, x->Stride);
            if (!Rows<T, TLanes>.AnyZero(_totals, x->Stride))
                return false;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (HasGains(slot))
                Rows<T, TLanes>.Add(_totals, _store.Gains, x->Stride);
        var support = Rows<T, TLanes>.FindAtMost(_totals, _store.Zeros, _store.Zeros, x->Stride, T.Zero);
        if (support >= 0)
            x->Support = support;
        return support >= 0;
    }

    /// <summary><paramref name="lendsTo"/> holds, for each rank, one more than the last rank that it has lent to.</summary>
    private void AssignProviders(Variable<T>* x, int[] lendsTo)
    {
        var mark = lendsTo[x->Rank] = x->Rank + 1;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            lendsTo[arc->Other->Rank] = mark;
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
        {
            var propagator = _store.Propagators[slot->Propagator];
            for (var i = 0; propagator.HasExistentialSupports && i < propagator.Scope.Length; i++)
            {
                slot->Providers |= lendsTo[propagator.Scope[i].Rank] != mark ? 1UL << i : 0;
                lendsTo[propagator.Scope[i].Rank] = mark;
            }
        }
    }
}
