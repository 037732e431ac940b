using System.Collections;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.MaxSat;

/// <summary>
/// Reads .cnf and .wcnf, with the <c>p</c> line or with <c>h</c> lines. A clause is a table with one row: the tuple that
/// falsifies it.
/// </summary>
internal sealed class WcnfReader(Tokenizer tokens)
{
    private readonly List<CostFunction> _clauses = [];
    private int _variables;

    public Network Read(string name)
    {
        var (weighted, mostVariables, expected, hard) = (true, (long)Limits.Variables, -1L, Cost.Forbidden);
        if (HasMore() && tokens.Ahead()[0] == 'p')
        {
            var line = tokens.Line;
            var (p, kind) = (tokens.Word("'p'"), tokens.Word("'cnf' or 'wcnf'"));
            if (p != "p" || kind is not ("cnf" or "wcnf"))
                throw tokens.Unexpected("'p cnf' or 'p wcnf'", $"{p} {kind}");
            weighted = kind == "wcnf";
            mostVariables = _variables = (int)tokens.Integer("the number of variables", 0, Limits.Variables);
            expected = tokens.Integer("the number of clauses", 0, Limits.Functions);
            if (weighted && !tokens.AtEnd && tokens.Line == line)
                hard = tokens.Integer("the weight of hard clauses", 1, long.MaxValue);
        }
        else if (!HasMore())
        {
            throw tokens.CutOff("a 'p' line or a clause");
        }

        long soft = 0;
        while (HasMore())
        {
            if (_clauses.Count == expected)
                tokens.ExpectEnd($"the header's {expected} clauses");
            var weight = weighted ? Weight(hard) : 1;
            if (weight != Cost.Forbidden && (soft = Cost.Add(soft, weight)) == Cost.Forbidden)
                throw tokens.Error("the weights overflow 64 bits");
            _clauses.Add(Clause(weight, mostVariables));
        }

        if (_clauses.Count < expected)
            throw tokens.Error($"expected {expected} clauses as the header says, found the end of the file after {_clauses.Count}");
        return new Network(name, new Booleans(_variables), _clauses, soft + 1, new CostUnits());
    }

    /// <summary>Skips comment lines. SATLIB's files end with a percent sign and a stray zero.</summary>
    private bool HasMore()
    {
        while (tokens.Ahead() is [(byte)'c', ..])
            tokens.SkipLine();
        return tokens.Ahead() is [not (byte)'%', ..];
    }

    private long Weight(long hard)
    {
        if (tokens.Ahead() is not [(byte)'h', <= (byte)' ', ..])
            return Cost.Cap(tokens.Integer("a weight or 'h'", 0, long.MaxValue), hard);
        tokens.Skip(1);
        return Cost.Forbidden;
    }

    private TableFunction Clause(long weight, long mostVariables)
    {
        Dictionary<int, int> falsified = [];
        while (true)
        {
            HasMore();
            var literal = (int)tokens.Integer("a literal or the closing 0", -mostVariables, mostVariables);
            if (literal == 0)
                break;
            var (x, value) = (Math.Abs(literal) - 1, literal > 0 ? 0 : 1);
            _variables = Math.Max(_variables, x + 1);
            if (!falsified.TryAdd(x, value) && falsified[x] != value)
                weight = 0;
        }

        var table = new TableBuilder([.. Enumerable.Repeat(2, falsified.Count)], 0);
        table.Add([.. falsified.Values], weight);
        return new TableFunction([.. falsified.Keys], falsified.Count <= 3 ? table.Build() : table.BuildSparse());
    }

    /// <summary>The header alone can declare millions of variables, so each is made when asked for.</summary>
    private sealed class Booleans(int count) : IReadOnlyList<Variable>
    {
        public int Count => count;

        public Variable this[int index] =>
            (uint)index < count
                ? new(index, null, 2, null, isInterval: false, firstNumber: 1)
                : throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<Variable> GetEnumerator() => Enumerable.Range(0, count).Select(x => this[x]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
