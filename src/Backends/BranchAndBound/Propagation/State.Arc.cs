using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>Simple and full supports on binary functions: AC, and DAC.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RestoreSupports(Variable* y)
    {
        // The full supports of earlier variables are simple supports too.
        var skipsEarlier = _isDirectional && MayExtend;
        for (var arc = y->Arcs; arc < y->ArcsEnd && y->Status == Status.Open; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open || (skipsEarlier && x < y))
                continue;
            if (!(_remembersSupports ? FindGains2001(x, arc->Twin) : FindGains(x, arc->Twin, _zeros)))
                continue;
            Save(arc->Twin->Deltas, x->Stride, ref arc->Twin->Stamp);
            Rows<T, TLanes>.Add(arc->Twin->Deltas, _gains, x->Stride);
            if (!Raise(x, _gains))
                return Blame(arc);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RestoreFullSupports(Variable* y)
    {
        if (y->Status != Status.Open)
            return true;
        MarkTablesStale(y);
        if (_isExistential)
            Doubt(y);
        for (var arc = y->Arcs; arc < y->ArcsEnd; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open)
                continue;
            if (x > y)
            {
                if (_isExistential)
                    _doubtful.Add(x->Rank);
            }
            else if (MayExtend && FindGains(x, arc->Twin, y->Unary) && !Gather(x, arc->Twin))
            {
                return Blame(arc);
            }
        }

        return true;
    }

    /// <summary>What each value of x pays at least on an arc, counting the given costs of the other variable's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FindGains(Variable* x, Arc* arc, T* otherCosts)
    {
        var y = arc->Other;
        Ticks += 12 + (y->Size * x->Stride / 16);
        Rows<T, TLanes>.ColumnMinima(arc->Columns, x->Stride, y->Values, y->Size, otherCosts, arc->Twin->Deltas, _gains);
        return Rows<T, TLanes>.Gains(_gains, arc->Deltas, x->Unary, x->Stride, _top, _gains);
    }

    /// <summary>
    /// Projects the gains on x, after extending from the other variable no more than that needs, which keeps its supports.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Gather(Variable* x, Arc* arc)
    {
        var y = arc->Other;
        var gainers = 0;
        for (var i = 0; i < x->Size; i++)
        {
            _gainers[gainers] = x->Values[i];
            gainers += _gains[x->Values[i]] > T.Zero ? 1 : 0;
        }

        Save(y);
        Save(arc->Deltas, x->Stride, ref arc->Stamp);
        Save(arc->Twin->Deltas, y->Stride, ref arc->Twin->Stamp);
        Rows<T, TLanes>.Add(arc->Deltas, _gains, x->Stride);
        Rows<T, TLanes>.ColumnMinima(arc->Twin->Columns, y->Stride, _gainers, gainers, _zeros, arc->Deltas, _minima);
        _hasDrifted |= Rows<T, TLanes>.Extend(_minima, arc->Twin->Deltas, y->Unary, y->Stride, _compiled.DeltaFloor);
        _movesLeft--;
        Ticks += 40 + x->Size;
        return Raise(x, _gains);
    }

    /// <summary>W-AC2001: a value whose last support still holds is not looked at, and a search starts after that support.</summary>
    private bool FindGains2001(Variable* x, Arc* arc)
    {
        var y = arc->Other;
        var (size, any) = (_compiled.Network.Sizes[y->Index], false);
        Rows<T, TLanes>.Copy(_zeros, _gains, x->Stride);
        for (var i = 0; i < x->Size; i++)
        {
            var (a, least) = (x->Values[i], _top);
            for (int b = arc->Supports[a], step = 0; step < size && least > T.Zero; step++, b = b + 1 == size ? 0 : b + 1, Ticks += 2)
            {
                if (y->Unary[b] < Infinity && CostOf(x, arc, a, b) is var cost && cost < least)
                    (least, arc->Supports[a]) = (cost, b);
            }

            _gains[a] = least;
            any |= least > T.Zero;
        }

        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CostOf(Variable* x, Arc* arc, int a, int b) =>
        arc->Columns[((nint)b * x->Stride) + a] - arc->Deltas[a] - arc->Twin->Deltas[b];
}
