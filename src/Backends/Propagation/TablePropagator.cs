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
    private readonly int[] _byRank;
    private readonly T[] _gains;

    /// <summary>A subclass gets <paramref name="spareLanes"/> after the deltas, which are undone with them.</summary>
    protected TablePropagator(CostStore<T> store, TableFunction function, int spareLanes = 0)
        : base(store, function)
    {
        (Sizes, Starts, _byRank) = (function.Table.Sizes, new int[Scope.Length + 1], new int[Scope.Length]);
        for (var i = 0; i < Scope.Length; i++)
            (Starts[i + 1], _byRank[i]) = (Starts[i] + Sizes[i], i);
        Array.Sort(Array.ConvertAll(Scope, x => x.Rank), _byRank);
        (Deltas, Weights, _gains) = (store.NewRow(Starts[^1] + spareLanes), new T[Starts[^1]], new T[Sizes.Max()]);
        HasExistentialSupports = true;
    }

    protected int[] Sizes { get; }

    /// <summary>Where each position's values start in <see cref="Deltas"/> and <see cref="Weights"/>.</summary>
    protected int[] Starts { get; }

    protected TrailedRow<T> Deltas { get; }

    /// <summary>What each live value adds to a tuple's entry in the present search for minima.</summary>
    protected T[] Weights { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool Revise(Supports wanted)
    {
        var supported = -1;
        if (wanted.HasFlag(Supports.Full))
        {
            var earliest = 0;
            while (!Scope[_byRank[earliest]].IsOpen)
                earliest++;
            supported = _byRank[earliest];
            if (FindFullGains(supported, ~(1UL << supported)))
                return Gather(supported, ~(1UL << supported));
        }

        return !wanted.HasFlag(Supports.Simple) || ProjectOnOpen(supported);
    }

    public sealed override Int128 Moved(ReadOnlySpan<int> tuple)
    {
        var moved = T.Zero;
        for (var i = 0; i < tuple.Length; i++)
            moved += Deltas.Values[Starts[i] + tuple[i]];
        return Int128.CreateTruncating(moved);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool FindFullGains(int position, ulong providers)
    {
        if (IsKnownSupported(position, -1, providers))
            return false;
        var deltas = Deltas.Values;
        var weights = Weights;
        for (var i = 0; i < Scope.Length; i++)
        {
            var unary = Scope[i].Unary;
            var (start, provides) = (Starts[i], ((providers >> i) & 1) != 0);
            foreach (var b in Scope[i].Live)
                weights[start + b] = (provides ? unary[b] : T.Zero) - deltas[start + b];
            Store.Ticks += 8 + (2 * Scope[i].Live.Length);
        }

        FindMinima(position, providers != 0, _gains);
        var gains = Store.NewGains(Scope[position]);
        var any = false;
        foreach (var a in Scope[position].Live)
            any |= (gains[a] = _gains[a] = T.Min(Store.Top, _gains[a] + weights[Starts[position] + a])) > T.Zero;
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool HasFullSupport(int position, int value, ulong providers) =>
        IsKnownSupported(position, value, providers) || !FindFullGains(position, providers) || _gains[value] == T.Zero;

    /// <summary>Extends all the providers' unary costs, projects the gains on the target, and gives back what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override bool Gather(int position, ulong providers)
    {
        var deltas = Store.Change(Deltas);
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
        return Project(position) && ProjectOnOpen(position);
    }

    /// <summary>
    /// A quick look that spares the search for minima: whether a live value, or with −1 each, is known to have a support.
    /// </summary>
    protected virtual bool IsKnownSupported(int position, int value, ulong providers) => false;

    /// <summary>For each live value at a position, the least entry of a live tuple plus the weights of its other values.</summary>
    protected abstract void FindMinima(int position, bool isFull, Span<T> minima);

    /// <summary>Called with the row of deltas whenever they have changed.</summary>
    protected virtual void Refresh(Span<T> deltas) { }

    /// <summary>Gives simple supports to all open variables but one that has them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ProjectOnOpen(int supported)
    {
        foreach (var i in _byRank)
            if (i != supported && Scope[i].IsOpen && FindFullGains(i, 0) && !Project(i))
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Project(int position)
    {
        var deltas = Store.Change(Deltas);
        foreach (var a in Scope[position].Live)
            deltas[Starts[position] + a] += _gains[a];
        Refresh(deltas);
        LogMove(position, _gains);
        return Store.Project(Scope[position]);
    }
}
