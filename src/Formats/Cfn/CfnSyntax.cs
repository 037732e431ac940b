using System.Buffers;
using System.Text;
using System.Text.Json;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>A word, or else a bracketed group. <paramref name="IsKey"/> tells that a colon follows.</summary>
internal readonly record struct Node(string? Text, List<Node>? Items, long Line, bool IsQuoted = false, bool IsKey = false)
{
    public string Shown => Text is null ? "a bracket" : Tokenizer.Show(Text);

    public bool StartsAsNumber => Text is [>= '0' and <= '9' or '-' or '+' or '.', ..];

    /// <summary>Whether it is a number where a cost is due.</summary>
    public bool IsNumber => StartsAsNumber || Numeral.Infinity(Text) != 0;
}

/// <summary>The syntax of .cfn: JSON in which quotes, commas and colons are optional, and both kinds of bracket mean the same.</summary>
internal sealed class CfnSyntax(Tokenizer tokens)
{
    private static readonly SearchValues<byte> EndOfWord = SearchValues.Create([
        .. "{}[],:\""u8,
        .. Enumerable.Range(1, ' ').Select(c => (byte)c),
    ]);

    public CancellationToken Stop => tokens.Stop;

    /// <summary>The line of the node that is being made sense of, which the tokens may have left far behind.</summary>
    public long VisitedLine { get; private set; } = 1;

    public bool AtOpening => Ahead("a bracket")[0] is (byte)'{' or (byte)'[';

    public void Visit(Node node)
    {
        Stop.ThrowIfCancellationRequested();
        VisitedLine = node.Line;
    }

    public void Open()
    {
        if (!AtOpening)
            throw Unexpected("an opening bracket", Next("an opening bracket"));
        tokens.Skip(1);
    }

    /// <summary>The items of the group that comes next, each read when it is asked for.</summary>
    public IEnumerable<Node> Group()
    {
        Open();
        while (!TryClose())
            yield return Next("an item");
    }

    /// <summary>Reads the end of the file, if it is here. Once the network is complete, a bracket more or less loses nothing.</summary>
    public bool TryCloseFile(bool isComplete)
    {
        if (isComplete && Ahead().IsEmpty)
        {
            tokens.Warn("the last closing bracket is missing");
            return true;
        }

        if (!TryClose())
            return false;
        while (isComplete && !Ahead().IsEmpty && TryClose())
            tokens.Warn("this closing bracket is one too many");
        if (isComplete)
            tokens.ExpectEnd("the last bracket");
        return true;
    }

    public Node Next(string what, int depth = 0)
    {
        var text = Ahead(what);
        if (text[0] is (byte)'}' or (byte)']')
            throw tokens.Unexpected(what, $"{(char)text[0]}");
        if (text[0] is (byte)'{' or (byte)'[')
        {
            tokens.Skip(1);
            return Rest(depth + 1);
        }

        var (line, quoted) = (tokens.Line, text[0] == '"');
        var word = quoted ? Quoted(text) : Tokenizer.Decode(tokens.Take(text, WordLength(text)));

        // toulbar2 takes a colon for a separator even inside quotes, so "type:" is the key type.
        var bare = quoted && word.AsSpan().ContainsAnyExcept(':') ? word.Trim(':') : word;
        return new Node(bare, null, line, quoted, tokens.Ahead() is [(byte)':', ..] || (bare.Length < word.Length && word[^1] == ':'));
    }

    public InputException Error(string cause, long line) => tokens.Error(cause, line);

    public InputException Unexpected(string expected, Node found) => Error($"expected {expected}, found {found.Shown}", found.Line);

    public void Warn(string message, long line) => tokens.Warn(message, line);

    public List<Node> Items(Node node, string what) => node.Items ?? throw Unexpected($"{what} in brackets", node);

    /// <summary>A comment needs no space before it. A name may hold a #, but a number may not.</summary>
    private static int WordLength(ReadOnlySpan<byte> text)
    {
        var word = text.IndexOfAny(EndOfWord) is var end and >= 0 ? text[..end] : text;
        if (word.IndexOf("//"u8) is var slashes and > 0)
            word = word[..slashes];
        return char.IsAsciiDigit((char)word[0]) && word.IndexOf((byte)'#') is var hash and > 0 ? hash : word.Length;
    }

    private bool TryClose()
    {
        if (Ahead("a closing bracket")[0] is not ((byte)'}' or (byte)']'))
            return false;
        tokens.Skip(1);
        return true;
    }

    private Node Rest(int depth)
    {
        if (depth > Limits.Nesting)
            throw tokens.Error($"brackets are nested deeper than the limit of {Limits.Nesting}");
        var group = new Node(null, [], tokens.Line);
        while (!TryClose())
            group.Items!.Add(Next("an item", depth));
        return group;
    }

    private ReadOnlySpan<byte> Ahead(string what) => Ahead() is { IsEmpty: false } text ? text : throw tokens.CutOff(what);

    private ReadOnlySpan<byte> Ahead()
    {
        while (true)
        {
            var text = tokens.Ahead();
            if (text is [(byte)',' or (byte)':', ..])
                tokens.Skip(1);
            else if (text.StartsWith("//"u8))
                tokens.SkipLine();
            else
                return text;
        }
    }

    private string Quoted(ReadOnlySpan<byte> text)
    {
        var end = 1;
        while (end < text.Length && text[end] is not ((byte)'"' or (byte)'\n' or (byte)'\r'))
            end += text[end] == '\\' ? 2 : 1;
        if (end <= Limits.TokenLength && (end >= text.Length || text[end] != '"'))
            throw tokens.Error("expected a closing quote, found the end of the line");
        var literal = Tokenizer.Decode(tokens.Take(text, end + 1));
        if (!literal.Contains('\\', StringComparison.Ordinal))
            return literal[1..^1];
        try
        {
            var json = new Utf8JsonReader(Encoding.UTF8.GetBytes(literal));
            json.Read();
            return json.GetString()!;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw tokens.Unexpected("a string with valid JSON escapes", literal);
        }
    }
}
