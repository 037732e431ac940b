using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>Finds the values of a group by their tags, whether the file writes the tags or relies on their order.</summary>
internal sealed class CfnFields(CfnSyntax syntax)
{
    private static readonly HashSet<string> NoteKeys = new(
        ["comment", "comments", "note", "notes", "description", "meta", "metadata", "name", "id"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly HashSet<string> _ignored = [];

    /// <summary>The keys of a group that writes them, each with its value.</summary>
    public static IEnumerable<(Node Key, Node? Value)> Members(List<Node> items)
    {
        for (var i = 0; i < items.Count; i++)
        {
            // toulbar2 splits at a colon even inside quotes, so "type: knapsack" is a key and its value.
            var item = items[i];
            if (!item.IsKey && item.Text?.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                yield return (item with { Text = key }, item with { Text = value });
            else
                yield return (item with { Text = item.Text?.Trim() }, ++i < items.Count ? items[i] : null);
        }
    }

    /// <summary>Whether a key's name says that it holds a note.</summary>
    public static bool IsNote(string key) => NoteKeys.Contains(key.TrimStart('_', '$')) || key is "//" or "#";

    /// <summary>The last <paramref name="optional"/> tags may be missing, and are then empty lists.</summary>
    public Node[] Of(Node group, string[] tags, int optional = 0, bool takesAnyNote = false)
    {
        var items = syntax.Items(group, tags.Length == 0 ? "nothing" : string.Join(", ", tags));
        var values = new Node?[tags.Length];
        var expected = tags.Length == 0 ? "a closing bracket" : $"each of {string.Join(", ", tags)} once";
        if (items is [var first, ..] && (first.IsKey || IsTag(first, tags, items.Count)))
        {
            foreach (var (key, value) in Members(items))
            {
                var field = Array.IndexOf(tags, key.Text);
                if (field >= 0 && values[field] is null)
                    values[field] = value ?? throw syntax.Unexpected("a value after each key", key);
                else if (field >= 0 || value is null || !TryIgnore(key, value.Value, takesAnyNote))
                    throw syntax.Unexpected(expected, key);
            }
        }
        else
        {
            foreach (var (i, item) in items.Index())
                values[i < tags.Length ? i : throw syntax.Unexpected(expected, item)] = item;
        }

        return
        [
            .. values.Select((value, i) =>
                value
                ?? (i >= tags.Length - optional
                    ? new Node(null, [], group.Line)
                    : throw syntax.Error($"expected '{tags[i]}' in this group, found none", group.Line))
            ),
        ];
    }

    /// <summary>
    /// Passes over an unknown key, with a warning, if it holds a note. Inside a function a number or a list may be a misspelt
    /// parameter; outside, only what holds a scope may be part of the network.
    /// </summary>
    public bool TryIgnore(Node key, Node value, bool takesAnyNote)
    {
        var isHarmless = takesAnyNote ? !HoldsScope(value) : value is { Text: not null, IsNumber: false };
        if (key.Text is not { } name || !(isHarmless || IsNote(name)))
            return false;
        if (_ignored.Add(name))
            syntax.Warn($"the key {Tokenizer.Show(name)} is not part of the format, and is ignored", key.Line);
        return true;
    }

    /// <summary>Without a colon after it, "name" may be the name of a problem that has no tags.</summary>
    private static bool IsTag(Node first, string[] tags, int items) =>
        first.Text == "name" ? items > tags.Length : tags.Contains(first.Text?.Split(':')[0]);

    private static bool HoldsScope(Node node) => node.Items?.Exists(item => item.Text == "scope" || HoldsScope(item)) is true;
}
