using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>
/// Keeps the weights of the false soft literals below the gap to the best solution, so that the solver learns from the objective too.
/// </summary>
internal sealed class CostLimit : IReasoner
{
    private readonly LearningSolver _solver;
    private readonly int _cause;
    private readonly List<Term> _terms = [];
    private readonly Dictionary<Soft, Term> _termOf = [];
    private readonly List<(Term Term, int Level)> _paid = [];
    private Term[] _heaviestFirst = [];
    private long _gap;
    private long _slack;

    public CostLimit(LearningSolver solver) => (_solver, _cause) = (solver, solver.Register(this));

    /// <summary>From now on, the soft literals with their present weights must cost less than the gap.</summary>
    public void Reset(List<Soft> softs, long gap)
    {
        _solver.Backtrack(0);
        foreach (var term in _heaviestFirst)
            (term.Weight, term.IsPaid) = (0, false);
        _paid.Clear();
        (_gap, _slack) = (gap, gap);
        var open = softs.Where(soft => !_solver.Trail.IsFalse(soft.Literal));
        _heaviestFirst = [.. open.Select(TermOf).OrderByDescending(term => term.Weight)];
        _solver.Trail.Ticks += 40 * softs.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wake(int tag)
    {
        var (term, trail) = (_terms[tag], _solver.Trail);
        trail.Ticks += 6;
        if (term.IsPaid || term.Weight == 0)
            return true;
        if (term.Weight >= _slack)
            return Refuse(term);
        _paid.Add((term, trail.Level));
        var before = _slack;
        (term.IsPaid, _slack) = (true, _slack - term.Weight);
        var (low, high) = (0, _heaviestFirst.Length);
        while (low < high)
            (low, high) = _heaviestFirst[(low + high) / 2].Weight >= before ? (((low + high) / 2) + 1, high) : (low, (low + high) / 2);
        foreach (var other in _heaviestFirst.AsSpan(low))
        {
            trail.Ticks += 3;
            if (other.Weight < _slack)
                break;
            if (!other.IsPaid && !Refuse(other))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Explain(in Removal step, ulong values, List<Literal> reason)
    {
        var paid = CollectionsMarshal.AsSpan(_paid)[..(int)step.Detail.Values];
        var excess = _terms[step.Detail.Variable].Weight - _gap;
        foreach (var (term, _) in paid)
            excess += term.Weight;
        for (var i = paid.Length - 1; i >= 0; i--)
        {
            if (paid[i].Term.Weight <= excess)
                excess -= paid[i].Term.Weight;
            else
                reason.Add(paid[i].Term.Literal);
        }

        _solver.Trail.Ticks += 4 * paid.Length;
    }

    public void Undo(int level)
    {
        for (; _paid.Count > 0 && _paid[^1].Level > level; _paid.RemoveAt(_paid.Count - 1))
            (_paid[^1].Term.IsPaid, _slack) = (false, _slack + _paid[^1].Term.Weight);
    }

    /// <summary>A conflict's reason must hold for all values outside its literal, so that takes in those that pay less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Refuse(Term term)
    {
        var (variable, values) = term.Literal;
        foreach (var (paid, _) in _solver.Trail.IsFalse(term.Literal) ? CollectionsMarshal.AsSpan(_paid) : [])
            values |= paid.Literal.Variable == variable ? paid.Literal.Values : 0;
        return _solver.Trail.Imply(new(variable, values), _cause, new(term.Tag, (ulong)_paid.Count));
    }

    private Term TermOf(Soft soft)
    {
        if (!_termOf.TryGetValue(soft, out var term))
        {
            _terms.Add(_termOf[soft] = term = new Term(soft.Literal, _terms.Count));
            _solver.Watch(soft.Literal, _cause, term.Tag);
        }

        term.Weight = soft.Weight;
        return term;
    }

    private sealed class Term(Literal literal, int tag)
    {
        public Literal Literal => literal;

        public int Tag => tag;

        public long Weight { get; set; }

        public bool IsPaid { get; set; }
    }
}
