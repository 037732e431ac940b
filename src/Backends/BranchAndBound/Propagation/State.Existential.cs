using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// Existential arc consistency (de Givry, Heras, Larrosa and Zytnicki, 2005). It runs when DAC holds, so only the
/// arcs to earlier variables can lack a full support.
/// </summary>
internal sealed unsafe partial class State<T, TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Doubt(Variable* y)
    {
        _doubtful.Add(y->Rank);
        for (var slot = y->Slots; slot < y->SlotsEnd; slot++)
            DoubtScope(_tables[slot->Table]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RestoreExistentialSupport(Variable* x)
    {
        if (x->Status != Status.Open || !MayExtend || HasFullSupports(x, x->Support) || FindExistentialSupport(x))
            return true;

        // Every value pays somewhere, so gathering it all raises the constant.
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            if (IsEarlierAndOpen(arc, x) && FindGains(x, arc, arc->Other->Unary) && !Gather(x, arc))
                return Blame(arc);
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (
                _tables[slot->Table] is { Open: > 1 } table
                && FindGains(table, slot, slot->Providers)
                && !Gather(table, slot, slot->Providers)
            )
                return false;
        LostZero(x);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsEarlierAndOpen(Arc* arc, Variable* x) => arc->Other < x && arc->Other->Status == Status.Open;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFullSupports(Variable* x, int a)
    {
        if (x->Unary[a] != T.Zero)
            return false;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            if (!IsEarlierAndOpen(arc, x))
                continue;
            var y = arc->Other;
            Ticks += 5;
            if (y->Unary[arc->FullSupport] == T.Zero && CostOf(x, arc, a, arc->FullSupport) == T.Zero)
                continue;
            var b = Rows<T, TLanes>.FindAtMost(
                arc->Twin->Columns + ((nint)a * y->Stride),
                arc->Twin->Deltas,
                y->Unary,
                y->Stride,
                arc->Deltas[a]
            );
            if (b < 0)
                return false;
            arc->FullSupport = b;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (_tables[slot->Table] is { Open: > 1 } table && FindGains(table, slot, slot->Providers) && _gains[a] > T.Zero)
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindExistentialSupport(Variable* x)
    {
        Rows<T, TLanes>.Copy(x->Unary, _totals, x->Stride);
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            if (!IsEarlierAndOpen(arc, x) || !FindGains(x, arc, arc->Other->Unary))
                continue;
            Rows<T, TLanes>.Add(_totals, _gains, x->Stride);
            if (!Rows<T, TLanes>.AnyZero(_totals, x->Stride))
                return false;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (_tables[slot->Table] is { Open: > 1 } table && FindGains(table, slot, slot->Providers))
                Rows<T, TLanes>.Add(_totals, _gains, x->Stride);
        var support = Rows<T, TLanes>.FindAtMost(_totals, _zeros, _zeros, x->Stride, T.Zero);
        if (support >= 0)
            x->Support = support;
        return support >= 0;
    }
}
