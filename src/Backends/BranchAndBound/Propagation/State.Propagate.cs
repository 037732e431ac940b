using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>The propagation loop and its events, cheapest work first.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    private readonly bool _movesUnaries;
    private readonly bool _seeksSupports;
    private readonly bool _remembersSupports;
    private readonly bool _isDirectional;
    private readonly bool _isExistential;

    // Extensions can creep towards a huge bound in tiny steps, and could then drive a delta out of its lane.
    // Leaving them out only weakens the lower bound, so they are rationed.
    private readonly long _movesPerCall;
    private long _movesLeft;
    private bool _hasDrifted;

    private WorkSet _fixed;
    private WorkSet _shrunk;
    private WorkSet _raised;
    private WorkSet _doubtful;
    private WorkSet _touched;
    private WorkSet _staleTables;
    private bool _mustPrune;
    private bool _isWipedOut;
    private bool _isStarted;

    private bool MayExtend => _movesLeft > 0 && !_hasDrifted;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Propagate(long upperBound, bool reduce)
    {
        (_upperBound, _mustPrune, _movesLeft) = (T.Min(_top, T.CreateSaturating(upperBound)), true, _movesPerCall);
        Ticks += 150;
        if (_isWipedOut || _constant >= _upperBound)
            return false;
        for (var x = _variables; !_isStarted && x < _variables + _count; x++)
            if (!Raise(x, _zeros))
                return false;
        _isStarted = true;

        for (var step = 1; ; step++)
        {
            if (step % 1024 == 0)
                _stop.ThrowIfCancellationRequested();
            bool consistent;
            if (_fixed.TakeLast() is var assigned and >= 0)
                consistent = Assign(_variables + assigned);
            else if (_raised.TakeLast() is var raised and >= 0)
                consistent = RestoreFullSupports(_variables + raised);
            else if (_mustPrune)
                consistent = PruneAll();
            else if (_shrunk.TakeLast() is var shrunk and >= 0)
                consistent = RestoreSupports(_variables + shrunk);
            else if (_staleTables.TakeLast() is var table and >= 0)
                consistent = Revise(_tables[table]);
            else if (_doubtful.TakeFirst() is var doubtful and >= 0)
                consistent = RestoreExistentialSupport(_variables + doubtful);
            else if (reduce && _touched.TakeLast() is var touched and >= 0)
                consistent = Reduce(_variables + touched);
            else
                return true;
            if (!consistent)
                return false;
        }
    }

    private WorkSet NewSet(int capacity) => new(_arena.Allocate<ulong>((capacity / 64) + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClearEvents()
    {
        _fixed.Clear();
        _shrunk.Clear();
        _raised.Clear();
        _doubtful.Clear();
        _touched.Clear();
        _staleTables.Clear();
        _isWipedOut = false;
    }

    /// <summary>Values were removed. Only one of zero cost can have been a full support.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shrunk(Variable* x, bool lostZero)
    {
        if (x->Size == 1)
            _fixed.Add(x->Rank);
        _touched.Add(x->Rank);
        if (lostZero)
            LostZero(x);
        if (!_seeksSupports)
            return;
        _shrunk.Add(x->Rank);
        MarkTablesStale(x);
    }

    /// <summary>A value of zero cost became dearer or was removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LostZero(Variable* x)
    {
        _touched.Add(x->Rank);
        if (_isDirectional)
            _raised.Add(x->Rank);
    }
}
