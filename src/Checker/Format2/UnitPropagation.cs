using System.Numerics;

namespace MucWcsp.Proofs;

/// <summary>A variable takes one of the values in one word of its domain.</summary>
internal readonly record struct Atom(int Variable, int Word, ulong Values);

/// <summary>It has an atom for every word of each of its variables, and none once it is forgotten.</summary>
internal sealed class Disjunction(Atom[] atoms)
{
    public Atom[] Atoms { get; set; } = atoms;
}

/// <summary>
/// Removes the values that the clauses and linear constraints rule out. A clause's first two atoms belong to different variables, and it
/// is looked at only when it loses the one value that it watches in either.
/// </summary>
internal sealed class UnitPropagation<T>(Costs<T> costs)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;
    private readonly Minima<T> _minima = new(costs);
    private readonly List<List<Disjunction>?[]> _watchers = [];
    private readonly List<List<int>> _linearsOn = [];
    private readonly Queue<int> _stale = [];
    private readonly List<bool> _isStale = [];
    private int _removalsSeen;

    /// <summary>Nothing may be assumed at this moment.</summary>
    public void Add(Disjunction clause)
    {
        var atoms = clause.Atoms;
        if (Array.FindIndex(atoms, IsLive) is not (var first and >= 0))
        {
            costs.Constant = costs.Infinity;
            return;
        }

        (atoms[0], atoms[first]) = (atoms[first], atoms[0]);
        if (atoms.Length > 1 && TryWatch(clause, 1))
            TryWatch(clause, 0);
        else
            Impose(atoms, atoms[0].Variable);
    }

    public void Purge() => _watchers.ForEach(lists => Array.ForEach(lists, list => list?.RemoveAll(clause => clause.Atoms.Length == 0)));

    public void Undo(int removals)
    {
        _domains.Undo(_removalsSeen = removals);
        while (_stale.TryDequeue(out var linear))
            _isStale[linear] = false;
    }

    /// <summary>Runs to a fixed point. False on a conflict.</summary>
    public bool Run()
    {
        TakeInNews();
        while (!_domains.IsWipedOut)
        {
            if (_removalsSeen < _domains.Removals.Count)
            {
                var (x, word, removed) = _domains.Removals[_removalsSeen++];
                for (; removed != 0; removed &= removed - 1)
                    if (_watchers[x][(64 * word) + BitOperations.TrailingZeroCount(removed)] is { Count: > 0 } clauses)
                        Visit(x, clauses);
                foreach (var linear in _linearsOn[x])
                    MarkStale(linear);
            }
            else if (!_stale.TryDequeue(out var linear))
            {
                return true;
            }
            else if (!Fit(linear))
            {
                return false;
            }
        }

        return false;
    }

    private void TakeInNews()
    {
        for (var x = _watchers.Count; x < _domains.Sizes.Count; x++)
        {
            _watchers.Add(new List<Disjunction>?[_domains.Sizes[x]]);
            _linearsOn.Add([]);
        }

        for (var f = _isStale.Count; f < costs.Functions.Count; f++)
        {
            _isStale.Add(false);
            if (costs.Functions[f] is not { Table: null } linear)
                continue;
            foreach (var x in linear.Scope)
                _linearsOn[x].Add(f);
            MarkStale(f);
        }
    }

    private void MarkStale(int linear)
    {
        if (_isStale[linear])
            return;
        _isStale[linear] = true;
        _stale.Enqueue(linear);
    }

    private bool IsLive(Atom atom) => (_domains.Word(atom.Variable, atom.Word) & atom.Values) != 0;

    /// <summary>A clause with nothing else to watch stays on the list, since the removal will be undone or the clause stay true.</summary>
    private void Visit(int x, List<Disjunction> clauses)
    {
        var kept = 0;
        for (var i = 0; i < clauses.Count; i++)
        {
            var (clause, atoms) = (clauses[i], clauses[i].Atoms);
            if (atoms.Length == 0)
                continue;
            var side = atoms[0].Variable == x ? 0 : 1;
            var isTrue = _domains.Count(atoms[1 - side].Variable) == 1 && IsLive(atoms[1 - side]);
            if (!isTrue && TryWatch(clause, side))
                continue;
            clauses[kept++] = clause;
            if (!isTrue)
                Impose(atoms, atoms[1 - side].Variable);
        }

        clauses.RemoveRange(kept, clauses.Count - kept);
    }

    /// <summary>Brings to one side a live atom of another variable than the other side's, and watches one of its values.</summary>
    private bool TryWatch(Disjunction clause, int side)
    {
        var (atoms, taken) = (clause.Atoms, clause.Atoms[1 - side].Variable);
        for (var k = side; k < atoms.Length; k++)
        {
            if (atoms[k].Variable == taken || !IsLive(atoms[k]))
                continue;
            (atoms[side], atoms[k]) = (atoms[k], atoms[side]);
            var (x, word, values) = atoms[side];
            (_watchers[x][(64 * word) + BitOperations.Log2(_domains.Word(x, word) & values)] ??= []).Add(clause);
            return true;
        }

        return false;
    }

    /// <summary>The atoms of all other variables are false.</summary>
    private void Impose(Atom[] atoms, int x)
    {
        foreach (var atom in atoms)
            if (atom.Variable == x)
                _domains.Keep(x, atom.Word, atom.Values);
    }

    /// <summary>A constraint that is gone stays marked, and so is never looked at again.</summary>
    private bool Fit(int number)
    {
        var linear = costs.Functions[number];
        _isStale[number] = costs.IsGone(linear);
        return _isStale[number] || _minima.Fit(linear);
    }
}
