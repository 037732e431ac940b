using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Simple and full supports on all dense binary tables: AC, and DAC. The cost of a pair is its entry less the deltas of its values, so
/// entries never change. These tables are most of the work, so they are vectorised and called directly, and are no propagators.
/// </summary>
internal readonly unsafe struct BinaryTables<T, TLanes>
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Where functions differ in cost, that says far more about them than the first thousands of failures do.
    private const int WeightOfTightest = 50_000;

    private readonly Store<T, TLanes> _store;
    private readonly int[] _sizes;
    private readonly T* _minima;
    private readonly int* _gainers;

    public BinaryTables(Store<T, TLanes> store, Compiled<T, TLanes> compiled)
    {
        (_store, _sizes) = (store, compiled.Network.Sizes);
        _minima = store.Arena.Allocate<T>(store.Longest);
        _gainers = store.Arena.Allocate<int>(store.Longest);
        var functions = compiled.Network.Functions;
        foreach (var function in functions)
            foreach (var x in CompiledNetwork.IsArc(function) ? function.Variables : [])
                store.At(x)->Degree++;
        for (var x = store.Variables; x < store.Variables + store.Count; x++)
            x->ArcsEnd = x->Arcs = store.Arena.Allocate<Arc<T>>(x->Degree);
        for (var f = 0; f < functions.Length; f++)
            if (CompiledNetwork.IsArc(functions[f]))
                AddArcs(f, functions[f], compiled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CostOf(Variable<T>* x, Arc<T>* arc, int a, int b) =>
        arc->Columns[((nint)b * x->Stride) + a] - arc->Deltas[a] - arc->Twin->Deltas[b];

    /// <summary>
    /// Counts a failure against a table, and returns false. A variable's weight sums those of its arcs to open variables.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Blame(Arc<T>* arc)
    {
        Variable<T>* x = arc->Twin->Other,
            y = arc->Other;
        arc->Twin->Weight = ++arc->Weight;
        x->Weight += y->Status == Status.Open ? 1 : 0;
        y->Weight += x->Status == Status.Open ? 1 : 0;
        return false;
    }

    /// <summary>Gives the neighbours of a variable that has lost values their simple supports.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool RestoreSupports(Variable<T>* y)
    {
        // The full supports of earlier variables are simple supports too.
        var store = _store;
        var skipsEarlier = store.Demands.IsDirectional && store.MayExtend;
        for (var arc = y->Arcs; arc < y->ArcsEnd && y->Status == Status.Open; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open || (skipsEarlier && x < y))
                continue;
            if (!(store.Demands.RemembersSupports ? FindGains2001(x, arc->Twin) : FindGains(store, x, arc->Twin, store.Zeros)))
                continue;
            store.Save(arc->Twin->Deltas, x->Stride, ref arc->Twin->Stamp);
            Rows<T, TLanes>.Add(arc->Twin->Deltas, store.Gains, x->Stride);
            store.Log?.OnArc(Step.Project, arc->Twin->Number);
            if (!store.Raise(x, store.Gains))
                return Blame(arc);
        }

        return true;
    }

    /// <summary>Gives the earlier neighbours of an open variable their full supports, and puts the later ones in doubt.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool RestoreFullSupports(Variable<T>* y)
    {
        var store = _store;
        for (var arc = y->Arcs; arc < y->ArcsEnd; arc++)
        {
            var x = arc->Other;
            if (x->Status != Status.Open)
                continue;
            if (x > y)
            {
                if (store.Demands.IsExistential)
                    store.Agenda.Doubtful.Add(x->Rank);
            }
            else if (store.MayExtend && FindGains(store, x, arc->Twin, y->Unary) && !Gather(x, arc->Twin))
            {
                return Blame(arc);
            }
        }

        return true;
    }

    /// <summary>Hands the rest of each table of an assigned variable to the other variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Assign(Variable<T>* x)
    {
        var (store, a) = (_store, x->Values[0]);
        var gains = store.Gains;
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
        {
            var y = arc->Other;
            if (y->Status != Status.Open)
                continue;
            var row = arc->Twin->Columns + ((nint)a * y->Stride);
            store.Ticks += 12;
            if (y->Size == 1)
            {
                var cost = row[y->Values[0]] - arc->Deltas[a] - arc->Twin->Deltas[y->Values[0]];
                if (store.Log is not null && cost > T.Zero)
                    store.Log.OnArc(Step.Project, arc->Twin->Number);
                if (!store.ProjectOnConstant(cost))
                    return Blame(arc);
                continue;
            }

            store.Agenda.Touched.Add(y->Rank);
            Rows<T, TLanes>.Shift(row, -arc->Deltas[a], y->Unary, y->Stride, gains);
            if (!Rows<T, TLanes>.Gains(gains, arc->Twin->Deltas, y->Unary, y->Stride, store.Top, gains))
                continue;
            store.Log?.OnArc(Step.Project, arc->Twin->Number);
            if (!store.Raise(y, gains))
                return Blame(arc);
        }

        return true;
    }

    /// <summary>What each value of x pays at least on an arc, counting the given costs of the other variable's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool FindGains(Store<T, TLanes> store, Variable<T>* x, Arc<T>* arc, T* otherCosts)
    {
        var y = arc->Other;
        store.Ticks += 12 + (y->Size * x->Stride / 16);
        Rows<T, TLanes>.ColumnMinima(arc->Columns, x->Stride, y->Values, y->Size, otherCosts, arc->Twin->Deltas, store.Gains);
        return Rows<T, TLanes>.Gains(store.Gains, arc->Deltas, x->Unary, x->Stride, store.Top, store.Gains);
    }

    /// <summary>
    /// Projects the gains on x, after extending from the other variable no more than the values that stay need, which keeps its supports.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Gather(Variable<T>* x, Arc<T>* arc)
    {
        var y = arc->Other;
        var (store, gainers, slack) = (_store, 0, _store.UpperBound - _store.Constant);
        for (var i = 0; i < x->Size; i++)
        {
            _gainers[gainers] = x->Values[i];
            gainers += (store.Gains[x->Values[i]] > T.Zero) & (store.Gains[x->Values[i]] < slack - x->Unary[x->Values[i]]) ? 1 : 0;
        }

        store.Save(y);
        store.Save(arc->Deltas, x->Stride, ref arc->Stamp);
        store.Save(arc->Twin->Deltas, y->Stride, ref arc->Twin->Stamp);
        Rows<T, TLanes>.Add(arc->Deltas, store.Gains, x->Stride);
        Rows<T, TLanes>.ColumnMinima(arc->Twin->Columns, y->Stride, _gainers, gainers, store.Zeros, arc->Deltas, _minima);
        store.CountExtension(Rows<T, TLanes>.Extend(_minima, arc->Twin->Deltas, y->Unary, y->Stride, -store.Headroom));
        store.Ticks += 40 + x->Size;
        store.Log?.OnArc(Step.Gather, arc->Number);
        return store.Raise(x, store.Gains);
    }

    /// <summary>W-AC2001: a value whose last support still holds is not looked at, and a search starts after that support.</summary>
    private bool FindGains2001(Variable<T>* x, Arc<T>* arc)
    {
        var y = arc->Other;
        var (size, any) = (_sizes[y->Index], false);
        var gains = _store.NewGains(new(x));
        for (var i = 0; i < x->Size; i++)
        {
            var (a, least) = (x->Values[i], _store.Top);
            for (int b = arc->Supports[a], step = 0; step < size && least > T.Zero; step++, b = b + 1 == size ? 0 : b + 1)
            {
                _store.Ticks += 2;
                if (y->Unary[b] < _store.Infinity && CostOf(x, arc, a, b) is var cost && cost < least)
                    (least, arc->Supports[a]) = (cost, b);
            }

            gains[a] = least;
            any |= least > T.Zero;
        }

        return any;
    }

    private void AddArcs(int f, TableFunction function, Compiled<T, TLanes> compiled)
    {
        var (store, matrix) = (_store, compiled.MatrixOf(function));
        var weight = 1 + (long)(WeightOfTightest * compiled.Tightness(matrix));
        Variable<T>* x = store.At(function.Variables[0]),
            y = store.At(function.Variables[1]);
        Arc<T>* forward = x->ArcsEnd++,
            backward = y->ArcsEnd++;
        Link(forward, backward, x, y, (T*)matrix.BySecond);
        Link(backward, forward, y, x, (T*)matrix.ByFirst);

        void Link(Arc<T>* arc, Arc<T>* twin, Variable<T>* own, Variable<T>* other, T* columns)
        {
            *arc = new Arc<T>
            {
                Number = (2 * f) + (own == x ? 0 : 1),
                Twin = twin,
                Other = other,
                Columns = columns,
                Weight = weight,
                Deltas = store.Arena.Allocate<T>(own->Stride),
                Supports = store.Demands.RemembersSupports ? store.Arena.Allocate<int>(own->Size) : null,
            };
            own->Weight += weight;
        }
    }
}
