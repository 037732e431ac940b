using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords of automata and grammars.</summary>
internal static class LanguageKeywords
{
    public static Regular SoftRegular(ArgumentReader read)
    {
        var (metric, weight, states) = (read.Choice("a metric", "var", "edit"), read.Cost(), new States(read));
        var starts = states.Rows("initial states", () => (states.Next(), 0L));
        var ends = states.Rows("final states", () => (states.Next(), 0L));
        var transitions = states.Rows("transitions", () => new Transition(states.Next(), read.Value(), states.Next(), 0));
        return new(read.Scope, starts, ends, transitions, weight, metric == "edit" ? weight : Cost.Forbidden);
    }

    public static Regular WeightedRegular(ArgumentReader read)
    {
        var states = new States(read);
        var starts = states.Rows("initial states", () => (State: states.Next(), Place: read.SignedCost()));
        var ends = states.Rows("final states", () => (State: states.Next(), Place: read.SignedCost()));
        var arcs = states.Rows(
            "transitions",
            () => (From: states.Next(), Symbol: read.Value(), To: states.Next(), Place: read.SignedCost())
        );
        read.Lift(starts.Select(start => start.Place), 1);
        read.Lift(ends.Select(end => end.Place), 1);
        read.Lift(arcs.Select(arc => arc.Place), read.Scope.Length);
        long CostAt(int place) => read.Recorded[place].Number;
        return new(
            read.Scope,
            Array.ConvertAll(starts, start => (start.State, CostAt(start.Place))),
            Array.ConvertAll(ends, end => (end.State, CostAt(end.Place))),
            Array.ConvertAll(arcs, arc => new Transition(arc.From, arc.Symbol, arc.To, CostAt(arc.Place))),
            Cost.Forbidden,
            Cost.Forbidden
        );
    }

    public static Grammar Grammar(ArgumentReader read)
    {
        var (metric, weight) = (read.Choice("a metric", "var", "weight"), read.Cost());
        var symbols = read.Integer("the number of symbols", 1, int.MaxValue);
        long Symbol() => read.Integer("a symbol", 0, symbols - 1);
        read.Integer("the number of values", 0);
        var start = Symbol();
        List<TerminalRule> terminals = [];
        List<BinaryRule> rules = [];
        for (var count = read.Count("rules"); count > 0; count--)
        {
            var kind = read.Integer("a kind of rule", 0, 3);
            long RuleCost() => kind >= 2 && read.Cost() is var cost && metric == "weight" ? cost : 0;
            if (kind % 2 == 0)
                terminals.Add(new TerminalRule(Symbol(), read.Value(), RuleCost()));
            else
                rules.Add(new BinaryRule(Symbol(), Symbol(), Symbol(), RuleCost()));
        }

        return new(read.Scope, start, [.. terminals], [.. rules], metric == "var" ? weight : Cost.Forbidden);
    }

    /// <summary>Reads the number of states, and then states. One past that number is a dead end, so its rows are dropped.</summary>
    private sealed class States(ArgumentReader read)
    {
        private readonly long _count = read.Integer("the number of states", 1, int.MaxValue);
        private bool _isDeadEnd;
        private bool _hasWarned;

        public long Next()
        {
            var state = read.Integer("a state", 0, int.MaxValue);
            if (state < _count)
                return state;
            if (!_hasWarned)
                read.Warn($"state {state} is not among the {_count} declared ones; it is read as a dead end");
            _isDeadEnd = _hasWarned = true;
            return state;
        }

        public T[] Rows<T>(string items, Func<T> row) =>
            read.Counted(items, () =>
                {
                    _isDeadEnd = false;
                    return row();
                }, keeps: () => !_isDeadEnd);
    }
}
