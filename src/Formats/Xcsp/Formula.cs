using System.Text.RegularExpressions;

namespace MucWcsp.Xcsp;

/// <summary>A predicate or a function in XCSP's functional notation, such as <c>ne(abs(sub(X0,X1)),2)</c>. True is 1.</summary>
internal sealed partial class Formula
{
    // A sum of many terms is written as nested calls, so this is far above the limit on brackets elsewhere.
    private const int MostDepth = 1000;

    private readonly Element _source;
    private readonly string[] _parameters;
    private readonly Queue<string> _words;

    public Formula(Element definition)
    {
        _source = definition.Child("expression")?.Child("functional") ?? throw definition.Error("expected a <functional> expression");
        _parameters = [.. Element.Words(definition.Child("parameters")?.Text ?? "").Where((_, i) => i % 2 == 1)];
        _words = new(Word().Matches(_source.Text).Select(match => match.Value));
        (IsPredicate, Evaluate) = (definition.Name == "predicate", Parse(0));
        if (_words.TryPeek(out var more))
            throw _source.Unexpected("the end of the expression", more);
    }

    public bool IsPredicate { get; }

    public int Arity => _parameters.Length;

    /// <summary>Throws an <see cref="ArithmeticException"/> on a division by zero or an overflow.</summary>
    public Func<long[], long> Evaluate { get; }

    [GeneratedRegex(@"[(),]|[^\s(),]+")]
    private static partial Regex Word();

    private static long Power(long x, long exponent)
    {
        if (Math.Abs(x) <= 1)
            return exponent == 0 ? 1 : exponent < 0 && x == 0 ? throw new DivideByZeroException() : exponent % 2 == 0 ? x * x : x;
        long power = exponent < 0 ? 0 : 1;
        for (; exponent > 0; exponent--)
            power = checked(power * x);
        return power;
    }

    private string Next() => _words.TryDequeue(out var word) ? word : throw _source.Error("the expression ends too early");

    private Func<long[], long> Parse(int depth)
    {
        var word = depth < MostDepth ? Next() : throw _source.Error($"the expression is nested deeper than the limit of {MostDepth}");
        if (!_words.TryPeek(out var bracket) || bracket != "(")
        {
            if (Array.IndexOf(_parameters, word) is var place and >= 0)
                return values => values[place];
            var constant = word == "true" ? 1 : word == "false" ? 0 : _source.Integer(word, "a parameter or a number");
            return _ => constant;
        }

        List<Func<long[], long>> operands = [];
        for (var mark = Next(); mark != ")"; mark = Next())
            operands.Add(mark == (operands.Count == 0 ? "(" : ",") ? Parse(depth + 1) : throw _source.Unexpected("',' or ')'", mark));
        return (word, operands) switch
        {
            ("neg", [var a]) => v => checked(-a(v)),
            ("abs", [var a]) => v => Math.Abs(a(v)),
            ("not", [var a]) => v => a(v) == 0 ? 1 : 0,
            ("if", [var test, var a, var b]) => v => test(v) != 0 ? a(v) : b(v),
            (_, [var a, var b]) when Binary(word, a, b) is { } binary => binary,
            _ => throw _source.Unexpected($"an operator with {operands.Count} operands", word),
        };
    }

    private static Func<long[], long>? Binary(string name, Func<long[], long> a, Func<long[], long> b) =>
        name switch
        {
            "add" => v => checked(a(v) + b(v)),
            "sub" => v => checked(a(v) - b(v)),
            "mul" => v => checked(a(v) * b(v)),
            "div" => v => a(v) / b(v),
            "mod" => v => a(v) % b(v),
            "pow" => v => Power(a(v), b(v)),
            "min" => v => Math.Min(a(v), b(v)),
            "max" => v => Math.Max(a(v), b(v)),
            "eq" => v => a(v) == b(v) ? 1 : 0,
            "ne" => v => a(v) != b(v) ? 1 : 0,
            "ge" => v => a(v) >= b(v) ? 1 : 0,
            "gt" => v => a(v) > b(v) ? 1 : 0,
            "le" => v => a(v) <= b(v) ? 1 : 0,
            "lt" => v => a(v) < b(v) ? 1 : 0,
            "and" => v => a(v) != 0 && b(v) != 0 ? 1 : 0,
            "or" => v => a(v) != 0 || b(v) != 0 ? 1 : 0,
            "xor" => v => (a(v) != 0) != (b(v) != 0) ? 1 : 0,
            "iff" => v => (a(v) != 0) == (b(v) != 0) ? 1 : 0,
            _ => null,
        };
}
