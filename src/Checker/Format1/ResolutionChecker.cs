using System.Globalization;
using System.Numerics;
using MucWcsp.Decomposition;
using MucWcsp.Tables;
using MucWcsp.Text;
using Clause = System.Collections.Immutable.ImmutableSortedDictionary<int, System.Numerics.BigInteger>;

namespace MucWcsp.Proofs;

/// <summary>Replays a proof of format 1: signed resolution.</summary>
internal sealed class ResolutionChecker
{
    private readonly Tokenizer _tokens;
    private readonly ClauseSet _clauses;
    private readonly int[] _sizes;

    private ResolutionChecker(Tokenizer tokens, TableNetwork tables, CancellationToken stop) =>
        (_tokens, _clauses, _sizes) = (tokens, new(tables, stop), tables.Sizes);

    public static ProofVerdict Verify(Network network, Stream stream, string path, CancellationToken stop)
    {
        using var tokens = new Tokenizer(stream, path, stop: stop);
        Expect(tokens, "mucwcsp-proof").Integer("the format version 1, or 2 in a file that is not altered", 1, 1);
        var bound = Expect(tokens, "bound").Integer("the upper bound", 0, long.MaxValue);
        var fingerprint = Expect(tokens, "network").Word("a fingerprint");
        long steps = 0;
        ProofVerdict Fail(string cause) => new(null, 0, bound, steps, tokens.Error(cause).Message);
        if (
            bound > network.UpperBound
            || Tabulator.TablesOnly(network, bound, stop).Network is var tables && Fingerprint.Of(tables) != fingerprint
        )
            return Fail("the proof is for another network");

        var checker = new ResolutionChecker(tokens, tables, stop);
        var word = "";
        for (; !tokens.AtEnd && (word = tokens.Word("a step")) is not ("optimum" or "infeasible"); steps++)
            if (checker.Step(word) is { } failure)
                return Fail(failure);
        if (word is not ("optimum" or "infeasible"))
            return Fail("the proof ends before its conclusion");

        var claim = word == "optimum" ? tokens.Integer("the optimum", 0, long.MaxValue) : bound;
        var proved = checker._clauses.WeightOf(Clause.Empty);
        if (proved != claim)
            return Fail($"the steps prove the lower bound {proved}, not {claim}");
        int[]? solution =
            word == "optimum" ? [.. network.Sizes.Select(size => (int)tokens.Integer("a value of the solution", 0, size - 1))] : null;
        tokens.ExpectEnd("the conclusion");
        if (solution is not null && (claim >= bound || network.Evaluate(solution) != claim))
            return Fail($"the solution does not cost {claim}");
        return new(solution is null ? null : claim, claim, bound, steps, null);
    }

    private static Tokenizer Expect(Tokenizer tokens, string word) =>
        tokens.Word($"'{word}'") is var found && found == word ? tokens : throw tokens.Unexpected($"'{word}'", found);

    private string? Step(string rule)
    {
        if (rule is not ("r" or "1" or "2" or "3" or "4"))
            throw _tokens.Unexpected("a step (r, 1, 2, 3, 4) or the conclusion", rule);
        var x = Variable();
        if (rule == "r")
            return Resolve(x, Weight(), ReadClause(), ReadClause());
        var values = Enumerable.Range(0, _sizes[x]);
        if (rule == "1")
            return Replace(Weight(), [.. values.Select(i => _clauses.Against((x, i)))], [Clause.Empty]);

        var y = Variable();
        var j = (int)_tokens.Integer("a value", 0, _sizes[y] - 1);
        var sign = rule == "2" ? _clauses.Domain(x) : Sign(x, _tokens.Word("a sign"));
        var byBinary = values.ToLookup(i => !(sign >> i).IsEven);
        var others = Enumerable.Range(0, _sizes[y]).Where(b => b != j);
        return x == y
            ? "the rule needs two variables"
            : Replace(
                Weight(),
                [
                    .. byBinary[true].Select(i => _clauses.Against((x, i), (y, j))),
                    .. byBinary[false].Select(i => _clauses.Against((x, i))),
                    .. rule == "4" ? others.Select(b => _clauses.Against((y, b))) : [],
                ],
                [
                    rule == "4" ? Clause.Empty : _clauses.Against((y, j)),
                    .. byBinary[false].SelectMany(i => others.Select(b => _clauses.Against((x, i), (y, b)))),
                ]
            );
    }

    private string? Replace(long weight, Clause[] premises, Clause[] conclusions)
    {
        if (Refuse(weight, premises) is { } failure)
            return failure;
        foreach (var premise in premises)
            _clauses.Use(premise, weight);
        foreach (var conclusion in conclusions)
            _clauses.Add(conclusion, weight);
        return null;
    }

    private string? Resolve(int x, long weight, Clause first, Clause second)
    {
        if (Refuse(weight, first, second) is { } failure)
            return failure;
        var (usesFirst, usesSecond) = (_clauses.Use(first, weight), _clauses.Use(second, weight));
        var union = second.Aggregate(first, (clause, literal) => ClauseSet.Or(clause, literal.Key, literal.Value));
        _clauses.Add(ClauseSet.Or(union.Remove(x), x, first.GetValueOrDefault(x) & second.GetValueOrDefault(x)), weight);
        if (usesFirst && usesSecond)
            _clauses.Add(union, weight);
        if (usesFirst)
            Compensate(first, second.Remove(x), weight);
        if (usesSecond)
            Compensate(second, first.Remove(x), weight);
        return null;
    }

    private void Compensate(Clause clause, Clause rest, long weight)
    {
        foreach (var (y, sign) in rest)
        {
            _clauses.Add(ClauseSet.Or(clause, y, _clauses.Domain(y) ^ sign), weight);
            clause = ClauseSet.Or(clause, y, sign);
        }
    }

    /// <summary>A step uses exactly the least weight of its premises, each of which it names once.</summary>
    private string? Refuse(long weight, params Clause[] premises) =>
        premises.Min(_clauses.WeightOf) is var least && least == 0 ? "a premise of this step is not among the clauses"
        : least != weight ? $"the least weight of the premises is {least}, not {weight}"
        : premises.DistinctBy(ClauseSet.Text).Count() < premises.Length ? "a premise is named twice"
        : null;

    private int Variable() => (int)_tokens.Integer("a variable", 0, _sizes.Length - 1);

    private long Weight() => _tokens.Integer("a weight", 0, long.MaxValue);

    private BigInteger Sign(int x, string hex) =>
        BigInteger.TryParse("0" + hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var sign)
        && sign <= _clauses.Domain(x)
            ? sign
            : throw _tokens.Unexpected($"a set of variable {x}'s values in hexadecimal", hex);

    private Clause ReadClause()
    {
        var clause = Clause.Empty;
        for (string word; (word = _tokens.Word("a literal or ';'")) != ";";)
        {
            clause =
                word.Split(':') is [var variable, var hex] && Tokenizer.TryInteger(variable, 0, _sizes.Length - 1, out var x)
                    ? ClauseSet.Or(clause, (int)x, Sign((int)x, hex))
                    : throw _tokens.Unexpected("a literal such as 3:1f, or ';'", word);
        }

        return clause;
    }
}
