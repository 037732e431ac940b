using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MucWcsp.Backends.Screen;

/// <summary>For each value of either variable, the values of the other that a binary table allows with it.</summary>
internal sealed record BitMatrix(ulong[] Forward, ulong[] Backward);

/// <summary>
/// Arc consistency on dense binary tables, by bitsets. As clauses each would take a hundred watches; here a clause is made only when
/// conflict analysis asks for it. Tables on the same pair can be intersected, which prunes more.
/// </summary>
internal sealed class BinarySupports : IReasoner
{
    private readonly LearningSolver _solver;
    private readonly int _cause;
    private readonly List<Pair> _pairs = [];
    private readonly List<List<Side>?> _sidesOf = [];
    private readonly Dictionary<long, int> _joinable = [];

    public BinarySupports(LearningSolver solver) => (_solver, _cause) = (solver, solver.Register(this));

    /// <summary>
    /// Adds a table that holds while a Boolean selector is true; with −1, always. <paramref name="isAssumed"/> promises that the selector
    /// is among the assumptions until the next <see cref="Clear"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int x, int y, BitMatrix table, int selector, bool isAssumed)
    {
        var (forward, backward) = (table.Forward, table.Backward);
        if (x > y)
            (x, y, forward, backward) = (y, x, backward, forward);
        _solver.Trail.Ticks += 100;
        if (isAssumed && !_joinable.TryAdd(((long)x << 32) + y, _pairs.Count))
        {
            _pairs[_joinable[((long)x << 32) + y]].Join(forward, backward, selector);
            return;
        }

        var pair = new Pair(x, y, forward, backward, selector);
        var (fromX, fromY) = (new Side(pair, _pairs.Count, y, selector), new Side(pair, _pairs.Count, x, selector));
        _pairs.Add(pair);
        SidesOf(x).Add(fromX);
        SidesOf(y).Add(fromY);
        if (selector >= 0)
            SidesOf(selector).AddRange(fromX, fromY);
        else
            _solver.Settle(Revise(fromX) && Revise(fromY));
    }

    /// <summary>Forgets all tables. What was learned from them names their selectors, and so stays true.</summary>
    public void Clear()
    {
        foreach (var pair in _pairs)
            foreach (var variable in (ReadOnlySpan<int>)[pair.X, pair.Y, pair.Selector])
                _sidesOf[variable]!.Clear();
        _pairs.Clear();
        _joinable.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wake(int tag)
    {
        var trail = _solver.Trail;
        var sides = CollectionsMarshal.AsSpan(_sidesOf[tag]);
        trail.Ticks += 2 * sides.Length;
        foreach (ref var side in sides)
            if ((side.Selector < 0 || trail.IsTrue(Literal.True(side.Selector))) && !Revise(side))
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Explain(in Removal step, ulong values, List<Literal> reason)
    {
        var pair = _pairs[step.Detail.Variable];
        var (other, rows) = step.Variable == pair.X ? (pair.Y, pair.FromX) : (pair.X, pair.FromY);
        ulong supports = 0;
        for (; values != 0; values &= values - 1)
            supports |= rows[BitOperations.TrailingZeroCount(values)];
        reason.Add(new(other, supports));
        if (pair.Selector >= 0)
            reason.Add(Literal.False(pair.Selector));
        foreach (var selector in CollectionsMarshal.AsSpan(pair.Joined))
            reason.Add(Literal.False(selector));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Revise(in Side side)
    {
        var (trail, pair) = (_solver.Trail, side.Pair);
        var (source, rows) = side.Target == pair.Y ? (pair.X, pair.FromX) : (pair.Y, pair.FromY);
        var unsupported = trail.Domains[side.Target];
        for (var values = trail.Domains[source]; values != 0 && unsupported != 0; values &= values - 1)
            unsupported &= ~rows[BitOperations.TrailingZeroCount(values)];
        trail.Ticks += 12;
        return unsupported == 0 || Remove(side, unsupported);
    }

    private bool Remove(in Side side, ulong values) =>
        _solver.Trail.Imply(new(side.Target, _solver.Trail.Full[side.Target] & ~values), _cause, new(side.Number, 0));

    private List<Side> SidesOf(int variable)
    {
        while (_sidesOf.Count <= variable)
            _sidesOf.Add(null);
        if (_sidesOf[variable] is null)
            _solver.Watch(new(variable, 0), _cause, variable);
        return _sidesOf[variable] ??= [];
    }

    private readonly record struct Side(Pair Pair, int Number, int Target, int Selector);

    private sealed class Pair(int x, int y, ulong[] fromX, ulong[] fromY, int selector)
    {
        public int X => x;

        public int Y => y;

        public int Selector => selector;

        public ulong[] FromX { get; private set; } = fromX;

        public ulong[] FromY { get; private set; } = fromY;

        /// <summary>The selectors of further tables that are intersected with the first.</summary>
        public List<int>? Joined { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Join(ulong[] forward, ulong[] backward, int other)
        {
            if (Joined is null)
                (FromX, FromY, Joined) = ([.. FromX], [.. FromY], []);
            Joined.Add(other);
            for (var a = 0; a < forward.Length; a++)
                FromX[a] &= forward[a];
            for (var b = 0; b < backward.Length; b++)
                FromY[b] &= backward[b];
        }
    }
}
