using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// Cost moves on tables of any arity. Full supports go to the earliest open variable of the scope. For existential
/// supports each neighbour lends its unary costs to only one function of a variable (Lee and Leung's weak EAC);
/// otherwise overlapping scopes would count a cost twice and never settle.
/// </summary>
internal sealed unsafe partial class State<T, TLanes>
{
    private readonly Table[] _tables;

    private Table NewTable(int f, TableFunction function, int index)
    {
        var arity = function.Variables.Length;
        var table = new Table(f, _compiled.TrieOf(function), arity)
        {
            Open = arity,
            Slots = (Slot**)_arena.Allocate<nint>(arity),
            Tails = _arena.Allocate<T>(arity + 1),
        };
        for (var i = 0; i < arity; i++)
        {
            var x = At(function.Variables[i]);
            var slot = table.Slots[i] = x->SlotsEnd++;
            *slot = new Slot
            {
                Owner = x,
                Table = index,
                Position = i,
                Deltas = _arena.Allocate<T>(x->Stride),
                Weights = _arena.Allocate<T>(x->Stride),
            };
            x->Weight++;
        }

        table.ByRank = [.. Enumerable.Range(0, arity).OrderBy(i => _ranks[function.Variables[i]])];
        return table;
    }

    private void AssignProviders(Variable* x)
    {
        if (x->Slots == x->SlotsEnd)
            return;
        HashSet<int> taken = [x->Rank];
        for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            taken.Add(arc->Other->Rank);
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
        {
            var table = _tables[slot->Table];
            for (var i = 0; i < table.Arity; i++)
                slot->Providers |= taken.Add(table.Slots[i]->Owner->Rank) ? 1UL << i : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkTablesStale(Variable* x)
    {
        for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
            _staleTables.Add(slot->Table);
    }

    private void DoubtScope(Table table)
    {
        for (var i = 0; i < table.Arity && table.Open > 1; i++)
            _doubtful.Add(table.Slots[i]->Owner->Rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Revise(Table table)
    {
        if (table.Open < 2)
            return true;
        if (_isExistential)
            DoubtScope(table);
        if (_isDirectional && MayExtend)
        {
            var earliest = 0;
            while (table.Slots[table.ByRank[earliest]]->Owner->Status != Status.Open)
                earliest++;
            var slot = table.Slots[table.ByRank[earliest]];
            if (FindGains(table, slot, ~(1UL << slot->Position)))
                return Gather(table, slot, ~(1UL << slot->Position));
        }

        return !_seeksSupports || ProjectOnOpen(table);
    }

    private bool ProjectOnLast(Table table)
    {
        for (var i = 0; i < table.Arity; i++)
            _touched.Add(table.Slots[i]->Owner->Rank);
        return ProjectOnOpen(table);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ProjectOnOpen(Table table)
    {
        foreach (var i in table.ByRank)
            if (table.Slots[i]->Owner->Status == Status.Open && FindGains(table, table.Slots[i], 0) && !Project(table, table.Slots[i]))
                return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Project(Table table, Slot* slot)
    {
        Save(slot->Deltas, slot->Owner->Stride, ref slot->Stamp);
        Rows<T, TLanes>.Add(slot->Deltas, _gains, slot->Owner->Stride);
        if (Raise(slot->Owner, _gains))
            return true;
        for (var i = 0; i < table.Arity; i++)
            table.Slots[i]->Owner->Weight++;
        return false;
    }

    /// <summary>Extends all the providers' unary costs, projects the gains on the target, and gives back what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Gather(Table table, Slot* target, ulong providers)
    {
        for (var i = 0; i < table.Arity; i++)
        {
            var slot = table.Slots[i];
            var y = slot->Owner;
            if (((providers >> i) & 1) == 0 || y->Status != Status.Open)
                continue;
            Save(y);
            Save(slot->Deltas, y->Stride, ref slot->Stamp);
            for (var k = 0; k < y->Size; k++)
            {
                var b = y->Values[k];
                _hasDrifted |= (slot->Deltas[b] -= y->Unary[b]) < _compiled.DeltaFloor;
                y->Unary[b] = T.Zero;
            }
        }

        _movesLeft--;
        _staleTables.Add(target->Table);
        return Project(table, target) && ProjectOnOpen(table);
    }

    /// <summary>
    /// What each value of the target pays at least in a table, counting the unary costs at the positions in
    /// <paramref name="providers"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindGains(Table table, Slot* target, ulong providers)
    {
        for (var i = table.Arity - 1; i >= 0; i--)
        {
            var slot = table.Slots[i];
            var y = slot->Owner;
            var costs = ((providers >> i) & 1) != 0 ? y->Unary : _zeros;
            var least = Infinity;
            for (var k = 0; k < y->Size; k++)
            {
                var b = y->Values[k];
                var weight = slot->Weights[b] = slot == target ? T.Zero : costs[b] - slot->Deltas[b];
                if (weight < least)
                    (least, slot->Cheapest) = (weight, b);
            }

            table.Tails[i] = least + table.Tails[i + 1];
            Ticks += 6 + (2 * y->Size);
        }

        var x = target->Owner;
        for (var k = 0; k < x->Size; k++)
            _gains[x->Values[k]] = Infinity + Infinity;
        var forAll = Descend(table, target, 0, 0, table.Trie.Costs.Length, T.Zero);
        for (var k = 0; k < x->Size; k++)
            _gains[x->Values[k]] = T.Min(forAll, _gains[x->Values[k]]);
        return Rows<T, TLanes>.Gains(_gains, target->Deltas, x->Unary, x->Stride, _top, _gains);
    }

    /// <summary>
    /// The least cost of the live tuples under a prefix of the trie. A tuple that leaves the trie has the default
    /// cost and is free from there on, so unlisted tuples are never enumerated. At the target's position the
    /// minima go into the gains, and above it the result holds for all of the target's values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Descend(Table table, Slot* target, int depth, int first, int end, T prefix)
    {
        var (trie, arity) = (table.Trie, table.Arity);
        var slot = table.Slots[depth];
        var y = slot->Owner;
        var (least, listed, listsCheapest) = (Infinity + Infinity, 0, false);
        for (int row = first, next; row < end; row = next)
        {
            var b = trie.Values[(row * arity) + depth];
            next = trie.Next[(row * arity) + depth];
            Ticks += 4;
            if (y->Unary[b] >= Infinity)
                continue;
            (listed, listsCheapest) = (listed + 1, listsCheapest || b == slot->Cheapest);
            var cost =
                depth + 1 == arity
                    ? prefix + slot->Weights[b] + trie.Costs[row]
                    : Descend(table, target, depth + 1, row, next, prefix + slot->Weights[b]);
            if (slot == target)
                _gains[b] = T.Min(_gains[b], cost);
            else
                least = T.Min(least, cost);
        }

        if (listed == y->Size || trie.Default >= Infinity)
            return least;
        var unlisted = prefix + trie.Default + table.Tails[depth + 1];
        if (slot != target && !listsCheapest)
            return T.Min(least, unlisted + slot->Weights[slot->Cheapest]);
        var size = _compiled.Network.Sizes[y->Index];
        Ticks += 2 * size;
        for (int b = 0, row = first; b < size; b++)
        {
            if (row < end && trie.Values[(row * arity) + depth] == b)
                row = trie.Next[(row * arity) + depth];
            else if (slot == target)
                _gains[b] = T.Min(_gains[b], unlisted);
            else if (y->Unary[b] < Infinity)
                least = T.Min(least, unlisted + slot->Weights[b]);
        }

        return least;
    }

    private sealed class Table(int function, Trie<T> trie, int arity)
    {
        public readonly int Function = function;
        public readonly Trie<T> Trie = trie;
        public readonly int Arity = arity;
        public Slot** Slots;
        public int[] ByRank = [];

        /// <summary>For each position, the least weight of the positions from there on.</summary>
        public T* Tails;

        /// <summary>The number of open variables in the scope.</summary>
        public int Open;
    }

    /// <summary>One variable's side of a table.</summary>
    private struct Slot
    {
        public Variable* Owner;
        public T* Deltas;

        /// <summary>Scratch: what each value adds to a tuple's table entry.</summary>
        public T* Weights;
        public long Stamp;

        /// <summary>The positions that lend their unary costs to this variable's existential support here.</summary>
        public ulong Providers;
        public int Table;
        public int Position;
        public int Cheapest;
    }
}
