using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// Reductions during search that keep some optimum: eliminating a variable with at most one neighbour, and dead-end elimination.
/// </summary>
internal sealed unsafe partial class State<T, TLanes>
{
    public override void ReadSolution(int[] values)
    {
        // Latest first, so that the neighbour of an eliminated variable already has its value.
        for (var place = _openCount; place < _count; place++)
        {
            var x = _open[place];
            var (best, least) = (x->Values[0], Infinity + Infinity);
            for (var i = 0; i < x->Size && x->Status == Status.Eliminated; i++)
            {
                var (a, cost) = (x->Values[i], x->Unary[x->Values[i]]);
                for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
                    if (arc->Other->Place < place)
                        cost += CostOf(x, arc, a, values[arc->Other->Index]);
                if (cost < least)
                    (best, least) = (a, cost);
            }

            values[x->Index] = best;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Reduce(Variable* x)
    {
        if (x->Status != Status.Open)
            return true;
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (_tables[slot->Table].Open > 1)
                return true;
        if (x->Degree <= 1 && Eliminates)
            return Eliminate(x);
        RemoveDeadEnds(x);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(Variable* y)
    {
        // Under plain AC a variable keeps its least cost, which no neighbour would take over.
        if (y->Degree == 0 && !_movesUnaries && !MoveLeastToConstant(y))
            return false;
        Close(y, Status.Eliminated);
        for (var arc = y->Arcs; arc < y->ArcsEnd; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open)
                continue;
            _touched.Add(x->Rank);
            if (FindGains(x, arc->Twin, y->Unary) && !Raise(x, _gains))
                return Blame(arc);
        }

        return true;
    }

    /// <summary>Removes every value that the support beats or equals whatever the neighbours take, all in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveDeadEnds(Variable* x)
    {
        var support = BestValue(x);
        var margins = _totals;
        for (var a = 0; a < x->Stride; a++)
            margins[a] = x->Unary[a] < Infinity ? x->Unary[a] - x->Unary[support] : -T.One;
        margins[support] = -T.One;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            var y = arc->Other;
            if (y->Status != Status.Open)
                continue;
            Ticks += 15 + (y->Size * x->Stride / 16);
            Rows<T, TLanes>.ColumnMinima(
                arc->Columns,
                x->Stride,
                y->Values,
                y->Size,
                _zeros,
                arc->Twin->Columns + ((nint)support * y->Stride),
                _minima
            );
            if (!Rows<T, TLanes>.LowerMargins(margins, _minima, arc->Deltas, arc->Deltas[support], x->Stride, _top))
                return;
        }

        Save(x);
        var (size, lostZero) = (x->Size, false);
        for (var i = size - 1; i >= 0; i--)
        {
            if (margins[x->Values[i]] < T.Zero)
                continue;
            lostZero |= x->Unary[x->Values[i]] == T.Zero;
            RemoveAt(x, i);
        }

        if (x->Size < size)
            Shrunk(x, lostZero);
    }
}
