using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using MucWcsp.Text;

namespace MucWcsp.PseudoBoolean;

/// <summary>
/// A coefficient times some literals. A literal is twice its variable's place among the names, plus the value it asks for.
/// </summary>
internal readonly record struct Monomial(long Coefficient, int[] Literals);

/// <summary>The words of OPB and WBO, between which spaces are optional.</summary>
internal sealed partial class OpbSyntax(Tokenizer tokens)
{
    private static readonly SearchValues<byte> NameCharacters = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_[](),.{}^"u8
    );

    private readonly Dictionary<string, int> _places = [];
    private readonly List<int> _literals = [];
    private long _lastLine;

    /// <summary>The variables in the order of their first use.</summary>
    public List<string> Names { get; } = [];

    public bool AtEnd => Ahead().IsEmpty;

    /// <summary>The counts in the first comment, where it has them.</summary>
    public (int Variables, long? Constraints) Header()
    {
        if (tokens.Ahead() is not [(byte)'*', ..] || HeaderLine().Match(tokens.PeekLine()) is not { Success: true } header)
            return (0, null);
        if (!Tokenizer.TryInteger(header.Groups[1].Value, 0, Limits.Variables, out var variables))
            throw tokens.PastLimit($"there are more variables than the limit of {Limits.Variables}");
        return ((int)variables, long.TryParse(header.Groups[2].Value, CultureInfo.InvariantCulture, out var count) ? count : null);
    }

    public bool Accept(ReadOnlySpan<byte> word)
    {
        var isThere = Ahead().StartsWith(word);
        if (isThere)
            Skip(word.Length);
        return isThere;
    }

    /// <summary>A word and its colon.</summary>
    public bool AcceptLabel(ReadOnlySpan<byte> word) =>
        Ahead() is var text
        && text.StartsWith(word)
        && text[word.Length..].TrimStart(" \t"u8) is [(byte)':', ..]
        && Accept(word)
        && Accept(":"u8);

    public void Expect(ReadOnlySpan<byte> word)
    {
        if (!Accept(word))
            throw Unexpected($"'{Encoding.UTF8.GetString(word)}'");
    }

    public Comparator Relation() =>
        Accept(">="u8) || Accept("≥"u8) ? Comparator.GreaterOrEqual
        : Accept("<="u8) || Accept("≤"u8) ? Comparator.LessOrEqual
        : Accept("!="u8) || Accept("≠"u8) ? Comparator.NotEqual
        : Accept("=="u8) || Accept("="u8) ? Comparator.Equal
        : Accept(">"u8) ? Comparator.Greater
        : Accept("<"u8) ? Comparator.Less
        : throw Unexpected("a term or a comparison");

    public List<Monomial> Sum()
    {
        List<Monomial> terms = [];
        while (Ahead() is [(byte)'+' or (byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..])
        {
            var coefficient = Bounded("a coefficient");
            _literals.Clear();
            do
            {
                Accept("*"u8);
                _literals.Add(Accept("~"u8) ? 2 * Variable() : (2 * Variable()) + 1);
            } while (Ahead() is [var next, ..] && (IsNameStart(next) || next is (byte)'~' or (byte)'*'));
            terms.Add(new(coefficient, [.. _literals]));
        }

        return terms;
    }

    public long Bounded(string what) =>
        Integer(what) is var number && Int128.Abs(number) < Cost.Forbidden
            ? (long)number
            : throw tokens.PastLimit($"{what} is past the limit of 64 bits");

    /// <summary>A whole number of any size, held within ±10³⁸.</summary>
    public Int128 Integer(string what)
    {
        var sign = !Accept("+"u8) && Accept("-"u8) ? -1 : 1;
        var text = Ahead();
        var length = 0;
        while (
            length < text.Length
            && (text[length] is (>= (byte)'0' and <= (byte)'9') or (byte)'.' || (length > 0 && IsExponent(text[length..])))
        )
            length++;
        if (length == 0)
            throw Unexpected(what);
        var word = Take(text, length);
        return Numeral.TryParse(word, out var number) && number.Scale(0) is var (whole, rest) && (rest == 0 || number.HasMoreDigits)
            ? sign * whole
            : throw tokens.Unexpected($"a whole number for {what}", word);
    }

    public InputException Unexpected(string expected) =>
        AtEnd ? tokens.CutOff(expected) : tokens.Unexpected(expected, tokens.Word(expected));

    private static bool IsNameStart(byte first) => char.IsAsciiLetter((char)first) || first == '_';

    private static bool IsExponent(ReadOnlySpan<byte> text) => text is [(byte)'e' or (byte)'E', >= (byte)'0' and <= (byte)'9', ..];

    [GeneratedRegex(@"#variable=\s*([0-9]+)(?:\s*#constraint=\s*([0-9]+))?")]
    private static partial Regex HeaderLine();

    private int Variable()
    {
        var text = Ahead();
        if (text.IsEmpty || !IsNameStart(text[0]))
            throw Unexpected("a variable");
        var name = Take(text, text.IndexOfAnyExcept(NameCharacters) is var end and >= 0 ? end : text.Length);
        if (_places.TryGetValue(name, out var place))
            return place;
        if (Names.Count == Limits.Variables)
            throw tokens.PastLimit($"there are more variables than the limit of {Limits.Variables}");
        Names.Add(name);
        return _places[name] = Names.Count - 1;
    }

    /// <summary>A star starts a comment at the start of a line or after a statement. Elsewhere it multiplies.</summary>
    private ReadOnlySpan<byte> Ahead()
    {
        while (tokens.Ahead() is [(byte)'*', ..] && tokens.Line > _lastLine)
            tokens.SkipLine();
        return tokens.Ahead();
    }

    private string Take(ReadOnlySpan<byte> text, int length)
    {
        _lastLine = tokens.Line;
        return Encoding.ASCII.GetString(tokens.Take(text, length));
    }

    private void Skip(int length)
    {
        _lastLine = tokens.Ahead()[0] == ';' ? 0 : tokens.Line;
        tokens.Skip(length);
    }
}
