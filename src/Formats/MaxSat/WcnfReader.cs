using MucWcsp.Text;

namespace MucWcsp.MaxSat;

/// <summary>
/// Reads .cnf and .wcnf, with the <c>p</c> line or with <c>h</c> lines. A clause is a table with one row: the tuple that
/// falsifies it.
/// </summary>
internal sealed class WcnfReader(Tokenizer tokens)
{
    private const int MostDecimals = 18;

    private readonly List<Clause> _clauses = [];
    private int _variables;
    private int _decimals;

    public Network Read(string name)
    {
        var header = HasMore() && tokens.Ahead()[0] == 'p' ? ReadHeader() : new Header(IsWeighted: true, Limits.Variables, null, null);
        while (HasMore())
        {
            if (_clauses.Count == header.Clauses)
                tokens.ExpectEnd($"the header's {header.Clauses} clauses");
            if (_clauses.Count == Limits.Functions)
                throw tokens.Error($"there are more clauses than the limit of {Limits.Functions}");
            _clauses.Add(ReadClause(header));
        }

        if (_clauses.Count < header.Clauses)
            throw tokens.Error($"expected {header.Clauses} clauses as the header says, found the end of the file after {_clauses.Count}");
        SkipEnding(header);
        if (header.Clauses is null && _clauses.Count == 0)
            tokens.Warn("the file has no clauses, so its optimum is 0");
        return Build(name);
    }

    private Header ReadHeader()
    {
        const string Top = "the weight of hard clauses (above zero)";
        var line = tokens.Line;
        var (p, kind) = (tokens.Word("'p'"), tokens.Word("'cnf' or 'wcnf'"));
        if (p != "p" || kind is not ("cnf" or "wcnf"))
            throw tokens.Unexpected("'p cnf' or 'p wcnf'", $"{p} {kind}");
        _variables = (int)tokens.Integer("the number of variables", 0, Limits.Variables);
        var header = new Header(kind == "wcnf", _variables, tokens.Integer("the number of clauses", 0, Limits.Functions), null);
        if (!header.IsWeighted || tokens.AtEnd || tokens.Line != line)
            return header;
        var token = tokens.Number(Top);
        return Numeral.TryParse(token, out var top) && top is { Sign: > 0, HasMoreDigits: false }
            ? header with { Top = top }
            : throw tokens.Unexpected(Top, token);
    }

    /// <summary>Skips comment lines.</summary>
    private bool HasMore()
    {
        while (tokens.Ahead() is [(byte)'c', ..])
            tokens.SkipLine();
        return tokens.Ahead() is [not (byte)'%', ..];
    }

    /// <summary>SATLIB's files end with a percent sign and a stray zero. Without a header, what follows those may be clauses.</summary>
    private void SkipEnding(Header header)
    {
        if (tokens.AtEnd)
            return;
        tokens.SkipLine();
        if (tokens.Ahead() is [(byte)'0'] or [(byte)'0', <= (byte)' ', ..])
            tokens.Skip(1);
        if (header.Clauses is null)
            tokens.ExpectEnd("'%'");
        else if (!tokens.AtEnd)
            tokens.Warn("the text after '%' is ignored");
        tokens.SkipRest();
    }

    /// <summary>The weight of a soft clause, as its digits and how many of them are decimals; null for a hard clause.</summary>
    private (long Digits, int Decimals)? ReadWeight(Numeral? top)
    {
        const string What = "a weight or 'h'";
        if (tokens.Ahead() is [(byte)'h', <= (byte)' ' or (byte)'-', ..])
        {
            tokens.Skip(1);
            return null;
        }

        var token = tokens.Number(What);
        if (!Numeral.TryParse(token, out var weight))
            throw tokens.Unexpected(What, token);
        if (top is { } hard && weight.IsAtLeast(hard))
            return null;
        if (weight.Decimals > MostDecimals)
            throw tokens.Unexpected($"a weight with at most {MostDecimals} decimals", token);
        _decimals = Math.Max(_decimals, (int)weight.Decimals);
        var digits = weight.Scale(weight.Decimals).Value;
        return Int128.Abs(digits) < Cost.Forbidden
            ? ((long)digits, (int)weight.Decimals)
            : throw tokens.Unexpected("a soft weight that leaves room for an upper bound in 64 bits", token);
    }

    private Clause ReadClause(Header header)
    {
        var (line, weight) = (tokens.Line, header.IsWeighted ? ReadWeight(header.Top) : (1, 0));
        Dictionary<int, int> falsified = [];
        while (true)
        {
            HasMore();
            var literal = (int)tokens.Integer("a literal or the closing 0", -header.Variables, header.Variables);
            if (literal == 0)
                return new Clause([.. falsified.Keys], [.. falsified.Values], weight, line);
            var (x, value) = (Math.Abs(literal) - 1, literal > 0 ? 0 : 1);
            _variables = Math.Max(_variables, x + 1);
            if (!falsified.TryAdd(x, value) && falsified[x] != value)
                weight = (0, 0);
        }
    }

    /// <summary>Only now is it known how many decimals the weights need.</summary>
    private Network Build(string name)
    {
        var (functions, top, offset) = (new CostFunction[_clauses.Count], Int128.One, 0L);
        var precision = _decimals > 0 ? $" at {_decimals} decimals" : "";
        foreach (var (i, clause) in _clauses.Index())
        {
            tokens.Stop.ThrowIfCancellationRequested();
            Int128 weight = Cost.Forbidden;
            if (clause.Weight is var (digits, decimals))
            {
                weight = new Numeral(digits, -decimals).Scale(_decimals).Value;
                if ((top += Int128.Abs(weight)) > Cost.Forbidden)
                    throw tokens.Error($"the soft weights overflow 64 bits{precision}", clause.Line);
            }

            functions[i] = Booleans.Charge(clause.Scope, clause.Falsified, (long)weight);
            offset += functions[i].Offset;
        }

        return new Network(name, new Booleans(_variables), functions, (long)top, new CostUnits(_decimals, offset))
        {
            Competition = Competition.MaxSat,
        };
    }

    private sealed record Header(bool IsWeighted, int Variables, long? Clauses, Numeral? Top);

    private readonly record struct Clause(int[] Scope, int[] Falsified, (long Digits, int Decimals)? Weight, long Line);
}
