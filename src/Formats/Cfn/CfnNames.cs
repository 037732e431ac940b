using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>Declares the variables of a .cfn file, and resolves a variable or value that is given by name or by index.</summary>
internal sealed class CfnNames(CfnSyntax syntax, Declarations declared)
{
    private readonly Dictionary<string, int> _variables = [];
    private readonly Dictionary<(int, string), int> _values = [];

    public static bool IsNumber(Node node) => node.Text is [>= '0' and <= '9' or '-' or '+' or '.', ..] or "inf";

    public void ReadVariable()
    {
        var x = declared.Variables.Count;
        var first = syntax.Next("a variable");
        var name = first.IsKey || !IsNumber(first) ? first.Text : null;
        if (name is not null && !_variables.TryAdd(name, x))
            throw syntax.Unexpected("a new variable name", first);
        var domain = name is null ? first : syntax.Next("a domain");
        if (domain.Items is null)
        {
            var isSize = Tokenizer.TryInteger(domain.Text!, -long.MaxValue, long.MaxValue, out var size);
            declared.AddVariable(name, isSize ? size : throw syntax.Unexpected("a domain size or a list of values", domain));
            return;
        }

        foreach (var (a, value) in domain.Items.Index())
            if (value.Text is null || !_values.TryAdd((x, value.Text), a))
                throw syntax.Unexpected("a new value name", value);
        declared.AddVariable(name, domain.Items.Count, [.. domain.Items.Select(value => value.Text!)]);
    }

    public int Variable(Node node) =>
        IsName(node) && _variables.TryGetValue(node.Text!, out var x)
            ? x
            : Index(node, declared.Variables.Count, "a variable's name or index");

    public int Value(int x, Node node) =>
        IsName(node) && _values.TryGetValue((x, node.Text!), out var a)
            ? a
            : Index(node, declared.Variables[x].DomainSize, "a value's name or index");

    private static bool IsName(Node node) => node.Text is not null && (node.IsQuoted || node.Text == "inf" || !IsNumber(node));

    private int Index(Node node, int count, string what) =>
        Tokenizer.TryInteger(node.Text ?? "", 0, count - 1, out var index)
            ? (int)index
            : throw syntax.Unexpected($"{what} (0 to {count - 1})", node);
}
