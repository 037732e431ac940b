using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// The core of propagation: domains, unary costs and the constant, kept node consistent and on a trail. Each change puts the work that it
/// causes on the agenda.
/// </summary>
internal sealed unsafe class Store<T, TLanes> : CostStore<T>
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    public readonly Arena Arena = new();
    public readonly Variable<T>* Variables;
    public readonly int Count;

    /// <summary>The open variables, followed by the closed ones, latest first.</summary>
    public readonly Variable<T>** Open;
    public readonly Propagator<T>[] Propagators;
    public readonly Demands Demands;
    public readonly Bypasses<T, TLanes> Bypasses;

    // Scratch rows, each as long as the longest domain.
    public readonly T* Zeros;
    public readonly T* Gains;

    public Agenda Agenda;
    public int OpenCount;
    public T Constant;
    public T UpperBound;
    public bool MustPrune;

    // Extensions can creep towards a huge bound in tiny steps, and could then drive a delta out of its lane.
    // Leaving them out only weakens the lower bound, so they are rationed.
    public long ExtensionsLeft;
    private bool _hasDrifted;

    private readonly int[] _ranks;
    private readonly List<(int Rows, int Open, T Constant)> _marks = [];
    private Trail<T, TLanes> _trail = new();

    // Zero until the first mark, like every row's stamp, so that the root's own moves are not saved.
    private long _stamp;

    public Store(Compiled<T, TLanes> compiled, Demands demands)
    {
        var network = compiled.Network;
        (Top, Infinity, Headroom, Demands) = (T.CreateTruncating(compiled.Top), Rows<T, TLanes>.Infinity, compiled.Headroom, demands);
        (Count, OpenCount, _ranks) = (network.Sizes.Length, network.Sizes.Length, new int[network.Sizes.Length]);
        Longest = Compiled<T, TLanes>.Stride(Math.Max(1, network.LargestDomain));
        Zeros = Arena.Allocate<T>(Longest);
        Gains = Arena.Allocate<T>(Longest);
        Variables = Arena.Allocate<Variable<T>>(Count);
        Open = (Variable<T>**)Arena.Allocate<nint>(Count);
        for (var rank = 0; rank < Count; rank++)
            AddVariable(rank, compiled.Order[rank], network.Sizes[compiled.Order[rank]]);
        foreach (var function in network.Functions)
            if (function.Variables.Length < 2)
                AddGiven(function, compiled);
        Propagators = [.. compiled.Others.Select(other => other.Compiled.NewPropagator(this, other.Function))];
        AddSlots();
        (Agenda, Bypasses) = (new Agenda(Arena, Count, Propagators.Length), new(this, network.Sizes));
    }

    public int Longest { get; }

    public override bool MayExtend => ExtensionsLeft > 0 && !_hasDrifted;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Variable<T>* At(int variable) => Variables + _ranks[variable];

    public int Mark()
    {
        _marks.Add((_trail.Count, OpenCount, Constant));
        _stamp++;
        return _marks.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo(int mark)
    {
        var (rows, open, constant) = _marks[mark];
        _marks.RemoveRange(mark, _marks.Count - mark);
        Ticks += 4 * (_trail.Count - rows);
        _trail.PopTo(rows);
        while (OpenCount < open)
        {
            if (Open[OpenCount]->Status == Status.Bypassed)
                Bypasses.Undo();
            Open[OpenCount]->Status = Status.Open;
            ShiftDegrees(Open[OpenCount++], 1);
        }

        Constant = constant;
        _stamp++;
        Agenda.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save(Variable<T>* x)
    {
        if (x->Stamp != _stamp)
            _trail.Push(x->Unary, x->Stride, x);
        x->Stamp = _stamp;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save(T* deltas, int stride, ref long stamp)
    {
        if (stamp != _stamp)
            _trail.Push(deltas, stride, null);
        stamp = _stamp;
    }

    /// <summary>Adds to a variable's unary costs and restores its node consistency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Raise(Variable<T>* x, T* gains)
    {
        Save(x);
        Ticks += 25;
        if (Rows<T, TLanes>.Raise(x->Unary, gains, x->Stride, UpperBound - Constant, out var reachesSlack, out var hasZero))
            LostZero(x);
        return (!reachesSlack || Prune(x)) && (hasZero || ProjectUnary(x));
    }

    /// <summary>The same for gains whose move is logged by itself, or that are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Settle(Variable<T>* x, T* gains)
    {
        Log?.Write(Step.Settle, x->Index);
        return Raise(x, gains);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool PruneAll()
    {
        MustPrune = false;
        Ticks += 3 * OpenCount;
        var slack = UpperBound - Constant;
        for (var i = 0; i < OpenCount; i++)
        {
            if (!Rows<T, TLanes>.AnyLiveAtLeast(Open[i]->Unary, Open[i]->Unary, Open[i]->Stride, slack))
                continue;
            Log?.Write(Step.Settle, Open[i]->Index);
            if (!Prune(Open[i]))
                return false;
        }

        return true;
    }

    /// <summary>Moves a variable's least unary cost to the constant. Plain AC does that only for an assigned variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ProjectUnary(Variable<T>* x) => (!Demands.MovesUnaries && x->Size > 1) || MoveLeastToConstant(x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveLeastToConstant(Variable<T>* x)
    {
        var least = x->Unary[x->Values[0]];
        for (var i = 1; i < x->Size; i++)
            least = T.Min(least, x->Unary[x->Values[i]]);
        if (least == T.Zero)
            return true;
        Save(x);
        Rows<T, TLanes>.Shift(x->Unary, -least, x->Unary, x->Stride, x->Unary);
        return ProjectOnConstant(least);
    }

    /// <summary>Removes the i-th live value of a variable that is saved. <see cref="Shrunk"/> must follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RemoveAt(Variable<T>* x, int i)
    {
        var (a, last) = (x->Values[i], --x->Size);
        (x->Values[i], x->Values[last], x->Unary[a]) = (x->Values[last], a, Rows<T, TLanes>.Infinity);
    }

    /// <summary>Values were removed. Only one of zero cost can have been a full support.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shrunk(Variable<T>* x, bool lostZero)
    {
        if (x->Size == 1)
            Agenda.Fixed.Add(x->Rank);
        Agenda.Touched.Add(x->Rank);
        if (lostZero)
            LostZero(x);
        if (!Demands.SeeksSupports)
            return;
        Agenda.Shrunk.Add(x->Rank);
        MarkStale(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LostZero(Variable<T>* x)
    {
        Agenda.Touched.Add(x->Rank);
        if (Demands.IsDirectional)
            Agenda.Raised.Add(x->Rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MarkStale(Variable<T>* x)
    {
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            Agenda.Stale.Add(slot->Propagator);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(Variable<T>* x, Status status)
    {
        var last = Open[--OpenCount];
        Open[last->Place = x->Place] = last;
        Open[x->Place = OpenCount] = x;
        x->Status = status;
        ShiftDegrees(x, -1);
    }

    public override Domain<T> DomainOf(int variable) => new(At(variable));

    public override TrailedRow<T> NewRow(int length) =>
        new(Arena.Allocate<T>(Compiled<T, TLanes>.Stride(length)), Compiled<T, TLanes>.Stride(length), Arena.Allocate<long>(1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Span<T> Change(TrailedRow<T> row)
    {
        Save(row.Start, row.Values.Length, ref *row.Stamp);
        return new(row.Start, row.Values.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Span<T> NewGains(Domain<T> x)
    {
        Rows<T, TLanes>.Copy(Zeros, Gains, x.Variable->Stride);
        return new(Gains, x.Variable->Stride);
    }

    public override bool Project(Domain<T> x) => Settle(x.Variable, Gains);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Span<T> Extend(Domain<T> x)
    {
        Save(x.Variable);
        return new(x.Variable->Unary, x.Variable->Stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void CountExtension(bool hasPassedHeadroom) =>
        (ExtensionsLeft, _hasDrifted) = (ExtensionsLeft - 1, _hasDrifted | hasPassedHeadroom);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool ProjectOnConstant(T gain)
    {
        MustPrune = true;
        return (Constant += gain) < UpperBound;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Prune(Variable<T>* x)
    {
        Save(x);
        var slack = UpperBound - Constant;
        for (var i = x->Size - 1; i >= 0; i--)
            if (x->Unary[x->Values[i]] >= slack)
                RemoveAt(x, i);
        Shrunk(x, lostZero: false);
        return x->Size > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShiftDegrees(Variable<T>* x, int change)
    {
        Ticks += 2 * (x->ArcsEnd - x->Arcs + (x->SlotsEnd - x->Slots));
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            arc->Other->Degree += change;
            arc->Other->Weight += change * arc->Weight;
        }

        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            Propagators[slot->Propagator].Open += change;
    }

    private void AddVariable(int rank, int index, int size)
    {
        var x = Open[rank] = Variables + rank;
        (_ranks[index], x->Rank, x->Index, x->Place, x->Size, x->Stride) = (
            rank,
            rank,
            index,
            rank,
            size,
            Compiled<T, TLanes>.Stride(size)
        );
        x->Unary = Arena.Allocate<T>(x->Stride);
        x->Given = Arena.Allocate<T>(size);
        x->Values = Arena.Allocate<int>(size);
        for (var a = 0; a < size; a++)
            x->Values[a] = a;
        for (var a = size; a < x->Stride; a++)
            x->Unary[a] = Infinity;
    }

    private void AddGiven(TableFunction function, Compiled<T, TLanes> compiled)
    {
        if (function.Variables is not [var variable])
        {
            Constant = T.Min(Top, Constant + compiled.Narrow(function.CostOf([])));
            return;
        }

        var x = At(variable);
        for (var a = 0; a < x->Size; a++)
            x->Given[a] = x->Unary[a] = T.Min(Top, x->Unary[a] + compiled.Narrow(function.CostOf([a])));
    }

    private void AddSlots()
    {
        foreach (var propagator in Propagators)
            foreach (var x in propagator.Scope)
                x.Variable->Weight++;
        for (var x = Variables; x < Variables + Count; x++)
            x->SlotsEnd = x->Slots = Arena.Allocate<Slot>(x->Weight);
        for (var p = 0; p < Propagators.Length; p++)
            for (var i = 0; i < Propagators[p].Scope.Length; i++)
                *Propagators[p].Scope[i].Variable->SlotsEnd++ = new Slot { Propagator = p, Position = i };
    }
}
