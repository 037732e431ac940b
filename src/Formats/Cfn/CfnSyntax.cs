using System.Buffers;
using System.Text;
using System.Text.Json;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>A word, or else a bracketed group. <paramref name="IsKey"/> tells that a colon follows.</summary>
internal readonly record struct Node(string? Text, List<Node>? Items, long Line, bool IsQuoted = false, bool IsKey = false)
{
    public string Shown => Text is null ? "a bracket" : Tokenizer.Show(Text);
}

/// <summary>The syntax of .cfn: JSON in which quotes, commas and colons are optional, and both kinds of bracket mean the same.</summary>
internal sealed class CfnSyntax(Tokenizer tokens)
{
    private static readonly SearchValues<byte> EndOfWord = SearchValues.Create([
        .. "{}[],:\""u8,
        .. Enumerable.Range(1, ' ').Select(c => (byte)c),
    ]);

    /// <summary>Enters the group that comes next, after its optional tag.</summary>
    public bool Open(string tag)
    {
        var tagged = Ahead("a bracket")[0] is not ((byte)'{' or (byte)'[');
        if (tagged && Next($"'{tag}'") is var word && word.Text != tag)
            throw Unexpected($"'{tag}'", word);
        if (Ahead("a bracket")[0] is not ((byte)'{' or (byte)'['))
            throw Unexpected("an opening bracket", Next("a bracket"));
        tokens.Skip(1);
        return tagged;
    }

    /// <summary>Leaves the current group, if it ends here.</summary>
    public bool TryClose()
    {
        if (Ahead("a closing bracket")[0] is not ((byte)'}' or (byte)']'))
            return false;
        tokens.Skip(1);
        return true;
    }

    public Node Rest(int depth = 0)
    {
        if (depth > Limits.Nesting)
            throw tokens.Error($"brackets are nested deeper than the limit of {Limits.Nesting}");
        var group = new Node(null, [], tokens.Line);
        while (!TryClose())
            group.Items!.Add(Next("an item", depth));
        return group;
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
        var word = quoted
            ? Quoted(text)
            : Tokenizer.Decode(tokens.Take(text, text.IndexOfAny(EndOfWord) is var end and >= 0 ? end : text.Length));
        return new Node(word, null, line, quoted, tokens.Ahead() is [(byte)':', ..]);
    }

    public InputException Unexpected(string expected, Node found) => tokens.Error($"expected {expected}, found {found.Shown}", found.Line);

    public List<Node> Items(Node node, string what) => node.Items ?? throw Unexpected($"{what} in brackets", node);

    /// <summary>A group's values by the given tags, whether the file writes the tags or relies on their order.</summary>
    public Node[] Fields(Node group, params string[] tags)
    {
        var items = Items(group, tags.Length == 0 ? "nothing" : string.Join(", ", tags));
        var tagged = items.Count > 0 && (items[0].IsKey || (tags.Contains(items[0].Text) && items.Count > tags.Length));
        var values = new Node?[tags.Length];
        for (var i = 0; i < items.Count; i++)
        {
            var field = tagged ? Array.IndexOf(tags, items[i].Text) : i;
            if (field < 0 || field >= tags.Length || values[field] is not null)
                throw Unexpected(tags.Length == 0 ? "a closing bracket" : $"each of {string.Join(", ", tags)} once", items[i]);
            if (!tagged || ++i < items.Count)
                values[field] = items[i];
        }

        return [.. values.Select((value, i) => value ?? throw tokens.Error($"expected '{tags[i]}' in this group, found none", group.Line))];
    }

    private ReadOnlySpan<byte> Ahead(string what)
    {
        while (true)
        {
            var text = tokens.Ahead();
            if (text.IsEmpty)
                throw tokens.CutOff(what);
            if (text[0] is (byte)',' or (byte)':')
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
