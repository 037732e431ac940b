using System.Numerics;
using MucWcsp.Tables;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// The search state for one width of lanes. Tables never change: the cost of a tuple is its table entry less the
/// deltas of its values. This part holds the layout; each other part holds one technique.
/// </summary>
internal sealed unsafe partial class State<T, TLanes> : SearchState
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly Arena _arena = new();
    private readonly Compiled<T, TLanes> _compiled;
    private readonly CancellationToken _stop;
    private readonly int _count;

    // Variables are stored in directional order, so comparing their addresses compares their ranks.
    private readonly Variable* _variables;
    private readonly int[] _ranks;
    private readonly T _top;

    // Scratch rows, each as long as the longest domain.
    private readonly T* _zeros;
    private readonly T* _gains;
    private readonly T* _minima;
    private readonly T* _totals;
    private readonly int* _gainers;

    private T _constant;
    private T _upperBound;

    public State(Compiled<T, TLanes> compiled, Consistency consistency, CancellationToken stop)
    {
        var network = compiled.Network;
        (_compiled, _stop, _count, _top) = (compiled, stop, network.Sizes.Length, T.CreateTruncating(compiled.Top));
        _movesUnaries = consistency is not (Consistency.Ac3 or Consistency.Ac2001);
        _seeksSupports = consistency is not (Consistency.Nc or Consistency.Dac);
        _remembersSupports = consistency is Consistency.Ac2001 or Consistency.AcStar2001;
        (_isDirectional, _isExistential) = (consistency >= Consistency.Dac, consistency == Consistency.Edac);
        var longest = Compiled<T, TLanes>.Stride(network.Sizes.Append(1).Max());
        _zeros = _arena.Allocate<T>(longest);
        _gains = _arena.Allocate<T>(longest);
        _minima = _arena.Allocate<T>(longest);
        _totals = _arena.Allocate<T>(longest);
        _gainers = _arena.Allocate<int>(longest);
        _variables = _arena.Allocate<Variable>(_count);
        _open = (Variable**)_arena.Allocate<nint>(_count);
        _ranks = new int[_count];
        _openCount = _count;
        (_fixed, _shrunk, _raised, _doubtful, _touched) = (NewSet(_count), NewSet(_count), NewSet(_count), NewSet(_count), NewSet(_count));
        for (var rank = 0; rank < _count; rank++)
            AddVariable(rank, compiled.Order[rank]);

        List<Table> tables = [];
        foreach (var (f, function) in network.Functions.Index())
        {
            if (function.Variables is [])
                _constant = T.Min(_top, _constant + compiled.Narrow(function.CostOf([])));
            else if (function.Variables is [var x])
                AddUnary(At(x), function);
            else if (CompiledNetwork.IsArc(function))
                AddArcs(f, function);
            else
                tables.Add(NewTable(f, function, tables.Count));
        }

        (_tables, _staleTables) = ([.. tables], NewSet(tables.Count));
        _movesPerCall = 2000 + (400L * (_count + network.Functions.Length));
        for (var x = _variables; x < _variables + _count; x++)
        {
            AssignProviders(x);
            Shrunk(x, lostZero: true);
        }
    }

    public override long LowerBound => long.CreateTruncating(_constant);

    private static T Infinity => Rows<T, TLanes>.Infinity;

    public override bool IsOpen(int variable) => At(variable)->Status == Status.Open;

    public override long? UnaryCost(int variable, int value) =>
        At(variable)->Unary[value] is var cost && cost < Infinity ? long.CreateTruncating(cost) : null;

    public override Int128 Delta(int function, int variable, int value)
    {
        var x = At(variable);
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            if (arc->Function == function)
                return Int128.CreateTruncating(arc->Deltas[value]);
        var slot = x->Slots;
        while (_tables[slot->Table].Function != function)
            slot++;
        return Int128.CreateTruncating(slot->Deltas[value]);
    }

    private Variable* At(int variable) => _variables + _ranks[variable];

    private void AddVariable(int rank, int index)
    {
        var network = _compiled.Network;
        var x = _open[rank] = _variables + rank;
        var arcs = network.FunctionsOn[index].Count(f => CompiledNetwork.IsArc(network.Functions[f]));
        (_ranks[index], x->Rank, x->Index, x->Place, x->Size) = (rank, rank, index, rank, network.Sizes[index]);
        x->Stride = Compiled<T, TLanes>.Stride(x->Size);
        x->Unary = _arena.Allocate<T>(x->Stride);
        x->Given = _arena.Allocate<T>(x->Size);
        x->Values = _arena.Allocate<int>(x->Size);
        x->ArcsEnd = x->Arcs = _arena.Allocate<Arc>(arcs);
        x->SlotsEnd = x->Slots = _arena.Allocate<Slot>(network.FunctionsOn[index].Length - arcs);
        for (var a = 0; a < x->Size; a++)
            x->Values[a] = a;
        for (var a = x->Size; a < x->Stride; a++)
            x->Unary[a] = Infinity;
    }

    private void AddUnary(Variable* x, TableFunction function)
    {
        for (var a = 0; a < x->Size; a++)
            x->Given[a] = x->Unary[a] = T.Min(_top, x->Unary[a] + _compiled.Narrow(function.CostOf([a])));
    }

    private void AddArcs(int f, TableFunction function)
    {
        Variable* x = At(function.Variables[0]),
            y = At(function.Variables[1]);
        Arc* forward = x->ArcsEnd++,
            backward = y->ArcsEnd++;
        Link(forward, backward, x, y);
        Link(backward, forward, y, x);

        void Link(Arc* arc, Arc* twin, Variable* own, Variable* other)
        {
            *arc = new Arc
            {
                Function = f,
                Twin = twin,
                Other = other,
                Columns = _compiled.RowsOf(function, other->Index),
                Weight = InitialWeight(function),
            };
            arc->Deltas = _arena.Allocate<T>(own->Stride);
            arc->Supports = _remembersSupports ? _arena.Allocate<int>(own->Size) : null;
            own->Degree++;
            own->Weight += arc->Weight;
        }
    }

    private enum Status
    {
        Open,
        Assigned,
        Eliminated,
        Detached,
    }

    private struct Variable
    {
        public T* Unary;

        /// <summary>The unary costs before any move.</summary>
        public T* Given;

        /// <summary>The live values come first, so restoring <see cref="Size"/> restores the domain.</summary>
        public int* Values;
        public Arc* Arcs;
        public Arc* ArcsEnd;
        public Slot* Slots;
        public Slot* SlotsEnd;
        public long Stamp;
        public long Weight;
        public int Size;
        public int Stride;
        public Status Status;
        public int Rank;
        public int Index;

        /// <summary>Its position in the list of open variables.</summary>
        public int Place;

        /// <summary>The number of arcs to open variables.</summary>
        public int Degree;

        /// <summary>The last existential support.</summary>
        public int Support;
        public bool IsInside;
    }

    /// <summary>One variable's side of a binary function.</summary>
    private struct Arc
    {
        public Variable* Other;
        public Arc* Twin;

        /// <summary>The table with a row for each value of the other variable, and a lane for each own value.</summary>
        public T* Columns;
        public T* Deltas;
        public int* Supports;
        public long Stamp;
        public long Weight;
        public int Function;

        /// <summary>The last full support of the own existential support.</summary>
        public int FullSupport;
    }
}
