using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>Node consistency, and the closing of assigned variables.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    // The open variables, followed by the closed ones, latest first.
    private readonly Variable** _open;
    private int _openCount;

    /// <summary>Adds to a variable's unary costs and restores its node consistency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Raise(Variable* x, T* gains)
    {
        Save(x);
        Ticks += 25;
        if (Rows<T, TLanes>.Raise(x->Unary, gains, x->Stride, _upperBound - _constant, out var reachesSlack, out var hasZero))
            LostZero(x);
        return (!reachesSlack || Prune(x)) && (hasZero || ProjectUnary(x));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Prune(Variable* x)
    {
        Save(x);
        var slack = _upperBound - _constant;
        for (var i = x->Size - 1; i >= 0; i--)
            if (x->Unary[x->Values[i]] >= slack)
                RemoveAt(x, i);
        Shrunk(x, lostZero: false);
        return x->Size > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PruneAll()
    {
        _mustPrune = false;
        Ticks += 3 * _openCount;
        var slack = _upperBound - _constant;
        for (var i = 0; i < _openCount; i++)
            if (Rows<T, TLanes>.AnyLiveAtLeast(_open[i]->Unary, _open[i]->Unary, _open[i]->Stride, slack) && !Prune(_open[i]))
                return false;
        return true;
    }

    /// <summary>Moves a variable's least unary cost to the constant. Plain AC does that only for an assigned variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ProjectUnary(Variable* x) => (!_movesUnaries && x->Size > 1) || MoveLeastToConstant(x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MoveLeastToConstant(Variable* x)
    {
        var least = x->Unary[x->Values[0]];
        for (var i = 1; i < x->Size; i++)
            least = T.Min(least, x->Unary[x->Values[i]]);
        if (least == T.Zero)
            return true;
        Save(x);
        Rows<T, TLanes>.Shift(x->Unary, -least, x->Unary, x->Stride, x->Unary);
        _constant += least;
        _mustPrune = true;
        return _constant < _upperBound;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RemoveAt(Variable* x, int i)
    {
        var (a, last) = (x->Values[i], --x->Size);
        (x->Values[i], x->Values[last], x->Unary[a]) = (x->Values[last], a, Infinity);
    }

    /// <summary>Hands the rest of each function of a variable with one value to the last open variable of its scope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Assign(Variable* x)
    {
        if (x->Status != Status.Open)
            return true;
        if (!ProjectUnary(x))
            return false;
        Close(x, Status.Assigned);
        var a = x->Values[0];
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            var y = arc->Other;
            if (y->Status != Status.Open)
                continue;
            var row = arc->Twin->Columns + ((nint)a * y->Stride);
            Ticks += 12;
            if (y->Size == 1)
            {
                _constant += row[y->Values[0]] - arc->Deltas[a] - arc->Twin->Deltas[y->Values[0]];
                _mustPrune = true;
                if (_constant >= _upperBound)
                    return Blame(arc);
                continue;
            }

            _touched.Add(y->Rank);
            Rows<T, TLanes>.Shift(row, -arc->Deltas[a], y->Unary, y->Stride, _gains);
            if (Rows<T, TLanes>.Gains(_gains, arc->Twin->Deltas, y->Unary, y->Stride, _top, _gains) && !Raise(y, _gains))
                return Blame(arc);
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            if (_tables[slot->Table] is { Open: 1 } table && !ProjectOnLast(table))
                return false;
        MarkTablesStale(x);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(Variable* x, Status status)
    {
        var last = _open[--_openCount];
        _open[last->Place = x->Place] = last;
        _open[x->Place = _openCount] = x;
        x->Status = status;
        ShiftDegrees(x, -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reopen(Variable* x)
    {
        x->Status = Status.Open;
        ShiftDegrees(x, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShiftDegrees(Variable* x, int change)
    {
        Ticks += 2 * (x->ArcsEnd - x->Arcs + (x->SlotsEnd - x->Slots));
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            arc->Other->Degree += change;
            arc->Other->Weight += change * arc->Weight;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            _tables[slot->Table].Open += change;
    }
}
