using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>Declares the variables of a .cfn file, and resolves a variable or value that is given by name or by index.</summary>
internal sealed class CfnNames(CfnSyntax syntax, CfnFields fields, Declarations declared)
{
    private readonly Dictionary<string, int> _variables = [];
    private readonly Dictionary<(int, string), int> _values = [];
    private bool _hasNumbersAsNames;

    public void Declare(IEnumerable<Node> items)
    {
        using var rest = items.GetEnumerator();
        while (rest.MoveNext())
        {
            var first = rest.Current;
            syntax.Visit(first);
            if (first is { IsKey: false, StartsAsNumber: true } || first.Text is not { } name)
                Declare(null, first);
            else if (!rest.MoveNext())
                throw syntax.Unexpected("a domain after the variable's name", first);
            else if (CfnFields.IsNote(name) && rest.Current is { Text: not null, IsNumber: false })
                fields.TryIgnore(first, rest.Current, takesAnyNote: false);
            else if (_variables.TryAdd(name, declared.Variables.Count))
                Declare(name, rest.Current);
            else
                throw syntax.Unexpected("a new variable name", first);
        }
    }

    public int Variable(Node node)
    {
        syntax.Stop.ThrowIfCancellationRequested();
        if (IsName(node) && _variables.TryGetValue(node.Text!, out var x))
            return x;
        x = DefaultNames.Variable(node.Text ?? "");
        return x >= 0 && x < declared.Variables.Count && !declared.Variables[x].HasName
            ? x
            : Index(node, declared.Variables.Count, "a variable's name or index");
    }

    public int Value(int x, Node node)
    {
        if (Named(x, node) is { } named)
            return named;
        var index = Index(node, declared.Variables[x].DomainSize, "a value's name or index");
        if (_hasNumbersAsNames && _values.TryGetValue((x, node.Text!), out var other) && other != index)
        {
            _hasNumbersAsNames = false;
            syntax.Warn($"{node.Shown} is read as an index; in quotes it would be the value of that name", node.Line);
        }

        return index;
    }

    /// <summary>The index of a value that is given by name.</summary>
    public int? Named(int x, Node node)
    {
        if (!IsName(node))
            return null;
        if (declared.Variables[x].ValueNames is not null)
            return _values.TryGetValue((x, node.Text!), out var named) ? named : null;
        return DefaultNames.Value(node.Text!) is >= 0 and var a && a < declared.Variables[x].DomainSize ? a : null;
    }

    private static bool IsName(Node node) => node.Text is not null && (node.IsQuoted || node.Text is not [>= '0' and <= '9', ..]);

    private void Declare(string? name, Node domain)
    {
        if (domain.Items is null)
        {
            var isSize = Tokenizer.TryInteger(domain.Text!, -long.MaxValue, long.MaxValue, out var size);
            declared.AddVariable(name, isSize ? size : throw syntax.Unexpected("a domain size or a list of values", domain));
            return;
        }

        foreach (var (a, value) in domain.Items.Index())
        {
            syntax.Stop.ThrowIfCancellationRequested();
            if (value.Text is null || !_values.TryAdd((declared.Variables.Count, value.Text), a))
                throw syntax.Unexpected("a new value name", value);
            _hasNumbersAsNames |= value.StartsAsNumber;
        }

        declared.AddVariable(name, domain.Items.Count, [.. domain.Items.Select(value => value.Text!)]);
    }

    private int Index(Node node, int count, string what) =>
        Tokenizer.TryInteger(node.Text ?? "", 0, count - 1, out var index)
            ? (int)index
            : throw syntax.Unexpected($"{what} (0 to {count - 1})", node);
}
