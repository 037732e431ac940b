using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Linear constraints for the learning solver. Each keeps the least load that the domains allow, and removes the values that do not fit
/// beside it. A removal is explained by as few of the rises of that load as make it overflow.
/// </summary>
internal sealed class LinearReasoner : IReasoner
{
    private readonly LearningSolver _solver;
    private readonly int _cause;
    private readonly List<Summand> _terms = [];
    private readonly Stack<(Sum Sum, int Level)> _undo = [];

    public LinearReasoner(LearningSolver solver) => (_solver, _cause) = (solver, solver.Register(this));

    /// <summary>The uses of the variables' values, none negative, add up to at most the capacity.</summary>
    public void Add(IEnumerable<(int Variable, long[] Uses)> terms, long capacity)
    {
        _solver.Backtrack(0);
        var sum = new Sum { Slack = capacity };
        foreach (var (variable, uses) in terms.OrderByDescending(term => term.Uses.Max()))
        {
            sum.Terms.Add(new Summand(sum, variable, uses, uses.Max(), _terms.Count));
            _terms.Add(sum.Terms[^1]);
            var free = sum.Terms[^1].AtMost(0);

            // With one positive use, the load rises only when no free value is left.
            var hasOneStep = sum.Terms[^1].AtMost(uses.Max() - 1) == free && BitOperations.PopCount(free) == uses.Length - 1;
            _solver.Watch(new(variable, hasOneStep ? free : 0), _cause, _terms.Count - 1);
        }

        _solver.Settle(sum.Terms.TrueForAll(term => Wake(term.Tag)) && Prune(sum));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wake(int tag)
    {
        var (term, trail) = (_terms[tag], _solver.Trail);
        var (sum, least) = (term.Sum, term.LeastOf(trail.Domains[term.Variable]));
        trail.Ticks += 10;
        if (least <= term.Least)
            return true;
        if (least - term.Least > sum.Slack)
            return Fit(term);
        sum.Rises.Add((term, term.Least, least));
        _undo.Push((sum, trail.Level));
        (sum.Slack, term.Least) = (sum.Slack - (least - term.Least), least);
        return Prune(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Explain(in Removal step, ulong values, List<Literal> reason)
    {
        var (term, count) = (_terms[step.Detail.Variable], (int)step.Detail.Values);
        var (sum, room) = (term.Sum, term.Sum.Slack);
        for (var i = 0; i < sum.Rises.Count; i++)
            if (i >= count || sum.Rises[i].Term == term)
                room += sum.Rises[i].To - sum.Rises[i].From;
        var excess = term.LeastOf(values) - room;
        for (var i = count - 1; i >= 0; i--)
        {
            var (other, from, to) = sum.Rises[i];
            if (other == term)
                continue;
            if (to - from < excess)
                excess -= to - from;
            else
                reason.Add(new(other.Variable, other.AtMost(to - 1)));
        }

        _solver.Trail.Ticks += 6 * sum.Rises.Count;
    }

    public void Undo(int level)
    {
        while (_undo.TryPeek(out var last) && last.Level > level)
        {
            var sum = _undo.Pop().Sum;
            var (term, from, to) = sum.Rises[^1];
            sum.Rises.RemoveAt(sum.Rises.Count - 1);
            (sum.Slack, term.Least) = (sum.Slack + to - from, from);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Prune(Sum sum)
    {
        var trail = _solver.Trail;
        foreach (var term in sum.Terms)
        {
            trail.Ticks += 2;
            if (term.Most <= sum.Slack)
                break;
            if (!trail.IsFixed(term.Variable) && !Fit(term))
                return false;
        }

        return true;
    }

    private bool Fit(Summand term) =>
        _solver.Trail.Imply(
            new(term.Variable, term.AtMost(term.Least + term.Sum.Slack)),
            _cause,
            new(term.Tag, (ulong)term.Sum.Rises.Count)
        );

    private sealed class Sum
    {
        /// <summary>By falling largest use.</summary>
        public List<Summand> Terms { get; } = [];

        public List<(Summand Term, long From, long To)> Rises { get; } = [];

        public long Slack { get; set; }
    }

    private sealed class Summand(Sum sum, int variable, long[] uses, long most, int tag)
    {
        public Sum Sum => sum;

        public int Variable => variable;

        public long Most => most;

        public int Tag => tag;

        /// <summary>What the slack already allows for.</summary>
        public long Least { get; set; }

        public ulong AtMost(long use)
        {
            ulong values = 0;
            for (var a = 0; a < uses.Length; a++)
                values |= uses[a] <= use ? 1UL << a : 0;
            return values;
        }

        public long LeastOf(ulong values)
        {
            var least = long.MaxValue;
            for (; values != 0; values &= values - 1)
                least = Math.Min(least, uses[BitOperations.TrailingZeroCount(values)]);
            return least;
        }
    }
}
