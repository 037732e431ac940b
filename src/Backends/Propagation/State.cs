using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Propagation;

/// <summary>The propagation loop for one width of lanes. It works off the store's agenda, cheapest work first.</summary>
internal sealed unsafe class State<T, TLanes> : SearchState
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // The ration of extensions for one call is far above what a network without huge costs uses.
    private const int LeastExtensions = 2000;
    private const int ExtensionsPerElement = 40;

    private readonly CompiledNetwork _compiled;
    private readonly CancellationToken _stop;
    private readonly Store<T, TLanes> _store;
    private readonly BinaryTables<T, TLanes> _arcs;
    private readonly ExistentialSupports<T, TLanes> _existential;
    private readonly Reductions<T, TLanes> _reductions;
    private readonly Branching<T, TLanes> _branching;
    private readonly long _extensionsPerCall;
    private bool _isWipedOut;
    private bool _isStarted;

    public State(Compiled<T, TLanes> compiled, Consistency consistency, CancellationToken stop)
    {
        (_compiled, _stop, _store) = (compiled, stop, new(compiled, new Demands(consistency)));
        _arcs = new(_store, compiled);
        (_existential, _reductions, _branching) = (new(_store, _arcs), new(_store), new(_store, compiled));
        _extensionsPerCall = LeastExtensions + (ExtensionsPerElement * ((long)_store.Count + compiled.Network.Functions.Length));
        for (var x = _store.Variables; x < _store.Variables + _store.Count; x++)
            _store.Shrunk(x, lostZero: true);
    }

    public override long Ticks => _store.Ticks;

    public override long LowerBound => long.CreateTruncating(_store.Constant);

    public override SearchLog? Log
    {
        get => _store.Log;
        set => _store.Log = value;
    }

    public override void Charge(long ticks) => _store.Ticks += ticks;

    public override int Mark() => _store.Mark();

    public override void Undo(int mark)
    {
        _store.Undo(mark);
        _isWipedOut = false;
    }

    public override void Apply(Decision decision) => _isWipedOut = _isWipedOut || !_branching.Apply(decision);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Propagate(long upperBound, bool reduce)
    {
        var store = _store;
        (store.UpperBound, store.MustPrune) = (T.Min(store.Top, T.CreateSaturating(upperBound)), true);
        (store.ExtensionsLeft, store.Ticks) = (_extensionsPerCall, store.Ticks + 150);
        store.Log?.Ceiling(long.CreateTruncating(store.UpperBound));
        if (_isWipedOut || store.Constant >= store.UpperBound)
            return false;
        var variables = store.Variables;
        for (var x = variables; !_isStarted && x < variables + store.Count; x++)
            if (!store.Settle(x, store.Zeros))
                return false;
        _isStarted = true;

        ref var agenda = ref store.Agenda;
        for (var step = 1; ; step++)
        {
            if (step % 1024 == 0)
                _stop.ThrowIfCancellationRequested();
            bool consistent;
            if (agenda.Fixed.TakeLast() is var assigned and >= 0)
                consistent = Assign(variables + assigned);
            else if (agenda.Raised.TakeLast() is var raised and >= 0)
                consistent = RestoreFullSupports(variables + raised);
            else if (store.MustPrune)
                consistent = store.PruneAll();
            else if (agenda.Shrunk.TakeLast() is var shrunk and >= 0)
                consistent = _arcs.RestoreSupports(variables + shrunk);
            else if (agenda.Stale.TakeLast() is var stale and >= 0)
                consistent = Revise(store.Propagators[stale]);
            else if (agenda.Doubtful.TakeFirst() is var doubtful and >= 0)
                consistent = _existential.Restore(variables + doubtful);
            else if (reduce && agenda.Touched.TakeLast() is var touched and >= 0)
                consistent = _reductions.Reduce(variables + touched, Eliminates);
            else
                return true;
            if (!consistent)
                return false;
        }
    }

    public override bool IsOpen(int variable) => _store.At(variable)->Status == Status.Open;

    public override int SelectVariable(bool[]? eligible) => _branching.SelectVariable(eligible, Noise);

    public override Decision SelectDecision(int variable, bool split) => _branching.SelectDecision(variable, split, Preferred);

    public override void ReadSolution(int[] values) => _reductions.ReadSolution(values);

    public override int FixedValue(int variable) => _store.At(variable)->Status == Status.Assigned ? _store.At(variable)->Values[0] : -1;

    public override long MovedCost(int[] variables) => new MovedCosts<T, TLanes>(_store).Around(variables);

    public override void Detach(int[] variables, long extraCost)
    {
        foreach (var variable in variables)
            if (IsOpen(variable))
                _store.Close(_store.At(variable), Status.Detached);
        _store.Constant += T.CreateTruncating(Math.Min(extraCost, _compiled.Top));
    }

    public override long? UnaryCost(int variable, int value) =>
        _store.At(variable)->Unary[value] is var cost && cost < _store.Infinity ? long.CreateTruncating(cost) : null;

    public override Int128 Moved(int function, ReadOnlySpan<int> tuple) =>
        new MovedCosts<T, TLanes>(_store).Of(_compiled.Network.All[function], function, tuple);

    /// <summary>Hands the rest of each function of a variable with one value to the last open variable of its scope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Assign(Variable<T>* x)
    {
        var store = _store;
        if (x->Status != Status.Open)
            return true;
        if (!store.ProjectUnary(x))
            return false;
        store.Close(x, Status.Assigned);
        if (!_arcs.Assign(x))
            return false;
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
        {
            if (store.Propagators[slot->Propagator] is not { Open: 1 } propagator)
                continue;
            foreach (var y in propagator.Scope)
                store.Agenda.Touched.Add(y.Rank);
            if (!propagator.Revise(Supports.Simple))
                return Branching<T, TLanes>.Blame(propagator);
            store.Log?.Write(Step.Drop, store.Log.NumberOf(propagator.Function));
        }

        store.Ticks += 4 * (x->SlotsEnd - x->Slots);
        store.MarkStale(x);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RestoreFullSupports(Variable<T>* y)
    {
        if (y->Status != Status.Open)
            return true;
        _store.MarkStale(y);
        if (_store.Demands.IsExistential)
            _store.Agenda.Doubtful.Add(y->Rank);
        return _arcs.RestoreFullSupports(y);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Revise(Propagator<T> propagator)
    {
        if (propagator.Open < 2)
            return true;
        var demands = _store.Demands;
        _store.Ticks += 4 + (2 * propagator.Scope.Length);
        if (demands.IsExistential)
            _existential.Doubt(propagator);
        var wanted = (demands.SeeksSupports ? Supports.Simple : 0) | (demands.IsDirectional && _store.MayExtend ? Supports.Full : 0);
        return propagator.Revise(wanted) || Branching<T, TLanes>.Blame(propagator);
    }
}
