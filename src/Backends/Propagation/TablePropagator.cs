using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// Cost moves on a table of arity up to 64. The cost of a tuple is its entry less the deltas of its values. Full supports go to the
/// earliest open variable of the scope. A subclass finds the cheapest tuples in its own layout of the entries.
/// </summary>
internal abstract class TablePropagator<T> : Propagator<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly TrailedRow<T> _deltas;
    private readonly int[] _byRank;
    private readonly T[] _gains;

    protected TablePropagator(CostStore<T> store, TableFunction function)
        : base(store, function)
    {
        (Sizes, Starts, _byRank) = (function.Table.Sizes, new int[Scope.Length + 1], new int[Scope.Length]);
        for (var i = 0; i < Scope.Length; i++)
            (Starts[i + 1], _byRank[i]) = (Starts[i] + Sizes[i], i);
        Array.Sort(Array.ConvertAll(Scope, x => x.Rank), _byRank);
        (_deltas, Weights, _gains) = (store.NewRow(Starts[^1]), new T[Starts[^1]], new T[Sizes.Max()]);
    }

    public sealed override bool HasExistentialSupports => true;

    protected int[] Sizes { get; }

    /// <summary>Where each position's values start in <see cref="Weights"/>.</summary>
    protected int[] Starts { get; }

    /// <summary>What each live value adds to a tuple's entry in the present search for minima.</summary>
    protected T[] Weights { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool Revise(Supports wanted)
    {
        if (wanted.HasFlag(Supports.Full))
        {
            var earliest = 0;
            while (!Scope[_byRank[earliest]].IsOpen)
                earliest++;
            if (FindFullGains(_byRank[earliest], ~(1UL << _byRank[earliest])))
                return Gather(_byRank[earliest], ~(1UL << _byRank[earliest]));
        }

        return !wanted.HasFlag(Supports.Simple) || ProjectOnOpen();
    }

    public sealed override Int128 Moved(ReadOnlySpan<int> tuple)
    {
        var moved = T.Zero;
        for (var i = 0; i < tuple.Length; i++)
            moved += _deltas.Values[Starts[i] + tuple[i]];
        return Int128.CreateTruncating(moved);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool FindFullGains(int position, ulong providers)
    {
        var deltas = _deltas.Values;
        var weights = Weights;
        for (var i = 0; i < Scope.Length; i++)
        {
            var unary = Scope[i].Unary;
            var (start, provides) = (Starts[i], ((providers >> i) & 1) != 0);
            foreach (var b in Scope[i].Live)
                weights[start + b] = (provides ? unary[b] : T.Zero) - deltas[start + b];
            Store.Ticks += 12 + (2 * Scope[i].Live.Length);
        }

        FindMinima(position, providers != 0, _gains);
        var gains = Store.NewGains(Scope[position]);
        var any = false;
        foreach (var a in Scope[position].Live)
            any |= (gains[a] = _gains[a] = T.Min(Store.Top, _gains[a] + weights[Starts[position] + a])) > T.Zero;
        return any;
    }

    /// <summary>Extends all the providers' unary costs, projects the gains on the target, and gives back what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool Gather(int position, ulong providers)
    {
        var deltas = Store.Change(_deltas);
        var hasPassedHeadroom = false;
        for (var i = 0; i < Scope.Length; i++)
        {
            if (((providers >> i) & 1) == 0 || !Scope[i].IsOpen)
                continue;
            var unary = Store.Extend(Scope[i]);
            LogMove(i, unary, -1);
            foreach (var b in Scope[i].Live)
            {
                hasPassedHeadroom |= (deltas[Starts[i] + b] -= unary[b]) < -Store.Headroom;
                unary[b] = T.Zero;
            }
        }

        Store.CountExtension(hasPassedHeadroom);
        return Project(position) && ProjectOnOpen();
    }

    /// <summary>For each live value at a position, the least entry of a live tuple plus the weights of its other values.</summary>
    protected abstract void FindMinima(int position, bool isFull, Span<T> minima);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ProjectOnOpen()
    {
        foreach (var i in _byRank)
            if (Scope[i].IsOpen && FindFullGains(i, 0) && !Project(i))
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Project(int position)
    {
        var deltas = Store.Change(_deltas);
        foreach (var a in Scope[position].Live)
            deltas[Starts[position] + a] += _gains[a];
        LogMove(position, _gains);
        return Store.Project(Scope[position]);
    }
}
