using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Signed clauses with two watched literals each, and unit propagation. A literal that rules out one value is looked at only when its
/// variable takes that value, so Boolean clauses cost what they do in a SAT solver. Reasoners are woken through the same lists.
/// </summary>
internal sealed class Clauses(Implications trail)
{
    // A clause is a header and its literals. The header's variable is the length, and its values hold the glue and this flag.
    private const ulong Used = 1UL << 32;

    // Clauses that tie few levels together are the ones that get used again (Audemard and Simon, 2009).
    private const int GlueKeptAlways = 2;
    private const int GlueKeptIfUsed = 6;

    // All assumptions count as one level, so a long clause can have little glue and still serve one call only.
    private const int LongestKeptAlways = 8;
    private const int LongestKeptIfUsed = 25;
    private const int LiteralsPerGlue = 4;

    // A visit gets slower as the clauses outgrow the caches: it counts up to twice, at this many literals.
    private const int LiteralsPastCache = 1 << 18;

    private readonly List<int> _learned = [];
    private Literal[] _store = new Literal[1024];
    private int _size;
    private WatchList[] _lists = new WatchList[64];
    private int _listCount;

    // Each variable has a list for any change, and after it one for each value.
    private int[] _firstList = new int[16];

    public List<IReasoner> Reasoners { get; } = [];

    /// <summary>The steps before this one have been propagated.</summary>
    public int Head { get; set; }

    public long LearnedBytes { get; private set; }

    public void AddVariable(int variable, int size)
    {
        if (variable == _firstList.Length)
            Array.Resize(ref _firstList, 2 * variable);
        _firstList[variable] = _listCount;
        if ((_listCount += size + 1) > _lists.Length)
            Array.Resize(ref _lists, 2 * _listCount);
    }

    /// <summary>Wakes a reasoner when the literal is false; with no values, at every change of the variable.</summary>
    public void Watch(Literal literal, int cause, int tag) => Watch(literal, new Literal(tag, 0), cause);

    /// <summary>
    /// Watches the first two literals, and returns the clause as a cause. A glue of zero marks a clause that is never deleted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(ReadOnlySpan<Literal> literals, int glue)
    {
        var place = literals.Length == 2 ? Cause.BinaryClause : _size;
        Watch(literals[0], literals[1], place);
        Watch(literals[1], literals[0], place);
        if (literals.Length == 2)
            return place;
        if ((_size += literals.Length + 1) > _store.Length)
            Array.Resize(ref _store, (int)Math.Min(Array.MaxLength, 2L * _size));
        _store[place] = new(literals.Length, (uint)glue | Used);
        literals.CopyTo(_store.AsSpan(place + 1));
        if (glue > 0)
        {
            _learned.Add(place);
            LearnedBytes += BytesOf(literals.Length);
        }

        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Literal> LiteralsOf(int clause) => _store.AsSpan(clause + 1, _store[clause].Variable);

    public void MarkUsed(int clause) => _store[clause] = new(_store[clause].Variable, _store[clause].Values | Used);

    /// <summary>False on a conflict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Propagate()
    {
        while (Head < trail.Count)
        {
            // A variable's latest step stands for all its earlier ones.
            var variable = trail.Steps[Head].Variable;
            if (trail.Latest[variable] != Head++)
                continue;
            var (first, domain) = (_firstList[variable], trail.Domains[variable]);
            if ((domain & (domain - 1)) == 0 && !Visit(variable, ref _lists[first + 1 + BitOperations.TrailingZeroCount(domain)]))
                return false;
            if (_lists[first].Count > 0 && !Visit(variable, ref _lists[first]))
                return false;
        }

        return true;
    }

    /// <summary>
    /// At level zero, deletes the satisfied clauses and the less useful half of the learned ones, or more to fit the budget.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(long budget, LemmaLog? log)
    {
        var ranks = new long[_learned.Count];
        var (places, expendable) = (_learned.ToArray(), 0);
        for (var i = 0; i < places.Length; i++)
        {
            var (length, flags) = _store[places[i]];
            var (glue, isUsed) = ((long)(uint)flags, flags >= Used);
            var isKept =
                (glue <= GlueKeptAlways && length <= LongestKeptAlways)
                || (isUsed && glue <= GlueKeptIfUsed && length <= LongestKeptIfUsed);
            ranks[i] = -(((isKept ? 0L : isUsed ? 1 : 2) << 56) + (LiteralsPerGlue * glue) + length);
            expendable += isKept ? 0 : 1;
        }

        Array.Sort(ranks, places);
        for (var i = 0; i < places.Length && (i < expendable / 2 || LearnedBytes > budget / 2); i++)
        {
            LearnedBytes -= BytesOf(_store[places[i]].Variable);
            _store[places[i]] = new(_store[places[i]].Variable, ulong.MaxValue);
        }

        Compact(log);
    }

    private static long BytesOf(int length) => (Unsafe.SizeOf<Literal>() * (length + 1L)) + (2 * Unsafe.SizeOf<Watcher>());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compact(LemmaLog? log)
    {
        foreach (ref var list in _lists.AsSpan(0, _listCount))
        {
            var kept = 0;
            foreach (var watcher in list.Items.AsSpan(0, list.Count))
                if (watcher.Clause < 0)
                    list.Items[kept++] = watcher;
            trail.Ticks += 1 + (2 * list.Count);
            list.Count = kept;
        }

        var end = _size;
        (_size, LearnedBytes, trail.Ticks) = (0, 0, trail.Ticks + (4L * end));
        _learned.Clear();
        for (int place = 0, next; place < end; place = next)
        {
            var (flags, length) = (_store[place].Values, 0);
            var literals = LiteralsOf(place);
            next = place + 1 + literals.Length;
            var isKept = flags != ulong.MaxValue;
            for (var i = 0; i < literals.Length && isKept; i++)
            {
                isKept = !trail.IsTrue(literals[i]);
                if (!trail.IsFalse(literals[i]))
                    literals[length++] = literals[i];
            }

            int? moved = isKept ? Add(literals[..length], (int)(uint)flags) : null;
            if (moved >= 0)
                _store[moved.Value] = new(length, (uint)flags);
            log?.Relocate(place, moved);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Watch(Literal literal, Literal blocker, int clause)
    {
        var excluded = trail.Full[literal.Variable] & ~literal.Values;
        var offset = BitOperations.IsPow2(excluded) ? 1 + BitOperations.TrailingZeroCount(excluded) : 0;
        ref var list = ref _lists[_firstList[literal.Variable] + offset];
        if (list.Count == (list.Items?.Length ?? 0))
            Array.Resize(ref list.Items, Math.Max(4, 2 * list.Count));
        list.Items![list.Count++] = new Watcher(literal.Values, blocker, clause);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Visit(int variable, ref WatchList list)
    {
        // Bounds checks would be a fifth of the solver's time here.
        ref var domains = ref MemoryMarshal.GetArrayDataReference(trail.Domains);
        var (domain, isConsistent) = (Unsafe.Add(ref domains, variable), true);
        var watchers = list.Items.AsSpan(0, list.Count);
        var (kept, i, ticks) = (0, 0, 15L + (5 * watchers.Length));
        while (i < watchers.Length && isConsistent)
        {
            var watcher = watchers[kept++] = watchers[i++];
            if ((watcher.Own & domain) != 0)
                continue;
            if (watcher.Clause < Cause.BinaryClause)
            {
                isConsistent = Reasoners[Cause.OfReasoner(watcher.Clause)].Wake(watcher.Blocker.Variable);
                continue;
            }

            if ((Unsafe.Add(ref domains, watcher.Blocker.Variable) & ~watcher.Blocker.Values) == 0)
                continue;
            if (watcher.Clause == Cause.BinaryClause)
            {
                isConsistent = trail.Imply(watcher.Blocker, Cause.BinaryClause, new(variable, watcher.Own));
                continue;
            }

            var literals = LiteralsOf(watcher.Clause);
            var other = literals[literals[0].Variable == variable ? 1 : 0];
            watchers[kept - 1] = new Watcher(watcher.Own, other, watcher.Clause);
            ticks += 20;
            if ((Unsafe.Add(ref domains, other.Variable) & ~other.Values) == 0)
                continue;
            var k = 2;
            while (k < literals.Length && (Unsafe.Add(ref domains, literals[k].Variable) & literals[k].Values) == 0)
                k++;
            ticks += k;
            if (k == literals.Length)
            {
                isConsistent = trail.Imply(other, watcher.Clause);
                continue;
            }

            (literals[0], literals[1], literals[k]) = (other, literals[k], new(variable, watcher.Own));
            Watch(literals[1], other, watcher.Clause);
            kept--;
        }

        if (kept < i)
            watchers[i..].CopyTo(watchers[kept..]);
        list.Count -= i - kept;
        trail.Ticks += ticks + (ticks * Math.Min(_size, LiteralsPastCache) / LiteralsPastCache);
        return isConsistent;
    }

    /// <summary>While the blocker, another literal of the clause, is true, the clause itself need not be read.</summary>
    private readonly record struct Watcher(ulong Own, Literal Blocker, int Clause);

    private struct WatchList
    {
        public Watcher[] Items;
        public int Count;
    }
}
