using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords of automata and grammars.</summary>
internal sealed partial class KeywordReader
{
    private Regular ReadSoftRegular()
    {
        var (metric, weight, state) = (_read.Choice("a metric", "var", "edit"), _read.Cost(), Indexes("state"));
        var starts = _read.Counted("initial states", () => (state(), 0L));
        var ends = _read.Counted("final states", () => (state(), 0L));
        var transitions = _read.Counted("transitions", () => new Transition(state(), Value(), state(), 0));
        return new Regular(scope, starts, ends, transitions, weight, metric == "edit" ? weight : Cost.Forbidden);
    }

    private Regular ReadWeightedRegular()
    {
        var state = Indexes("state");
        var starts = _read.Counted("initial states", () => (State: state(), Place: _read.SignedCost()));
        var ends = _read.Counted("final states", () => (State: state(), Place: _read.SignedCost()));
        var arcs = _read.Counted("transitions", () => (From: state(), Symbol: Value(), To: state(), Place: _read.SignedCost()));
        _read.Lift(starts.Select(start => start.Place), 1);
        _read.Lift(ends.Select(end => end.Place), 1);
        _read.Lift(arcs.Select(arc => arc.Place), scope.Length);
        return new Regular(
            scope,
            Array.ConvertAll(starts, start => (start.State, CostAt(start.Place))),
            Array.ConvertAll(ends, end => (end.State, CostAt(end.Place))),
            Array.ConvertAll(arcs, arc => new Transition(arc.From, arc.Symbol, arc.To, CostAt(arc.Place))),
            Cost.Forbidden,
            Cost.Forbidden
        );
    }

    private Grammar ReadGrammar()
    {
        var (metric, weight, symbol) = (_read.Choice("a metric", "var", "weight"), _read.Cost(), Indexes("symbol"));
        _read.Integer("the number of values", 0);
        var start = symbol();
        List<TerminalRule> terminals = [];
        List<BinaryRule> rules = [];
        for (var count = _read.Integer("the number of rules", 0, Limits.TableSize); count > 0; count--)
        {
            var kind = _read.Integer("a kind of rule", 0, 3);
            long RuleCost() => kind >= 2 && _read.Cost() is var cost && metric == "weight" ? cost : 0;
            if (kind % 2 == 0)
                terminals.Add(new TerminalRule(symbol(), Value(), RuleCost()));
            else
                rules.Add(new BinaryRule(symbol(), symbol(), symbol(), RuleCost()));
        }

        return new Grammar(scope, start, [.. terminals], [.. rules], metric == "var" ? weight : Cost.Forbidden);
    }

    private long CostAt(int place) => _read.Recorded[place].Number;

    /// <summary>Reads how many states or symbols there are, and returns the way to read one.</summary>
    private Func<long> Indexes(string kind)
    {
        var count = _read.Integer($"the number of {kind}s", 1, int.MaxValue);
        return () => _read.Integer($"a {kind}", 0, count - 1);
    }
}
