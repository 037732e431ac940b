using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>
/// Reads a .cfn file: its problem, variables and functions, in any order. In the usual order only one function at a time is held
/// as text.
/// </summary>
internal sealed class CfnReader
{
    private static readonly string[] Sections = ["problem", "variables", "functions"];

    private readonly CfnSyntax _syntax;
    private readonly CfnFields _fields;
    private readonly NetworkBuilder _builder = new();
    private readonly Declarations _declared;
    private readonly CfnNames _names;
    private readonly List<string> _missing = [.. Sections];
    private (string Name, CfnCosts Costs)? _problem;
    private List<Node>? _earlyFunctions;
    private List<CostFunction> _functions = [];

    private CfnReader(CfnSyntax syntax, CfnFields fields)
    {
        (_syntax, _fields) = (syntax, fields);
        _declared = new Declarations(_builder, cause => syntax.Error(cause, syntax.VisitedLine));
        _names = new CfnNames(syntax, fields, _declared);
    }

    public static Network Read(Tokenizer tokens)
    {
        var syntax = new CfnSyntax(tokens);
        var reader = new CfnReader(syntax, new CfnFields(syntax));
        syntax.Open();
        while (!syntax.TryCloseFile(isComplete: reader._missing.Count == 0))
        {
            var key = syntax.AtOpening ? (Node?)null : syntax.Next("a section");
            if (reader.SectionOf(key, tokens.Line) is { } section)
                reader.ReadSection(section, syntax.Group(), tokens.Line);
            else
                reader.Ignore(key!.Value, syntax.Next("a value"));
        }

        return reader.Build(tokens.Line);
    }

    /// <summary>A network that is a parameter of a function.</summary>
    public static Network Read(CfnSyntax syntax, CfnFields fields, Node network)
    {
        var reader = new CfnReader(syntax, fields);
        var items = syntax.Items(network, "a network");
        for (var i = 0; i < items.Count; i++)
        {
            var key = items[i].Text is null || i + 1 == items.Count ? (Node?)null : items[i++];
            if (reader.SectionOf(key, items[i].Line) is { } section)
                reader.ReadSection(section, syntax.Items(items[i], section), items[i].Line);
            else
                reader.Ignore(key!.Value, items[i]);
        }

        return reader.Build(network.Line);
    }

    /// <summary>The section that a key names, or that is due where there is no key; null for another key.</summary>
    private string? SectionOf(Node? key, long line)
    {
        var section = key is null ? _missing.FirstOrDefault() : key.Value.Text!.Trim();
        if (section is null)
            throw _syntax.Error("expected a closing bracket after the functions, found another group", line);
        return _missing.Remove(section) ? section
            : Sections.Contains(section) ? throw _syntax.Unexpected("each section once", key!.Value)
            : null;
    }

    private void Ignore(Node key, Node value)
    {
        if (!_fields.TryIgnore(key, value, takesAnyNote: true))
            throw _syntax.Unexpected("'problem', 'variables' or 'functions'", key);
    }

    private void ReadSection(string section, IEnumerable<Node> items, long line)
    {
        if (section == "problem")
        {
            var problem = _fields.Of(new Node(null, [.. items], line), ["name", "mustbe"], takesAnyNote: true);
            _problem = (problem[0].Text ?? throw _syntax.Unexpected("the problem's name", problem[0]), new CfnCosts(_syntax, problem[1]));
        }
        else if (section == "variables")
            _names.Declare(items);
        else if (_missing.Count > 0)
            _earlyFunctions = [.. items];
        else
            ReadFunctions(items);
    }

    private void ReadFunctions(IEnumerable<Node> items) =>
        _functions = new CfnFunctions(_syntax, _fields, _names, _problem!.Value.Costs, _declared).Read(items);

    private Network Build(long line)
    {
        if (_missing.Count > 0)
            throw _syntax.Error($"expected '{_missing[0]}' in the network, found none", line);
        if (_earlyFunctions is not null)
            ReadFunctions(_earlyFunctions);
        var (name, costs) = _problem!.Value;
        var offset = _functions.Aggregate(Int128.Zero, (sum, function) => sum + function.Offset);
        var top = costs.Bound - offset ?? Cost.Forbidden;
        if (offset < -long.MaxValue || top > long.MaxValue)
            throw _syntax.Error("the bound and the negative costs together overflow 64 bits", line);
        var units = new CostUnits(costs.Units.Decimals, (long)offset, costs.Units.Maximize);
        var network = new Network(name, _builder.Variables, _functions.ToArray(), (long)Int128.Max(0, top), units);

        // A sum that saturates is forbidden, which only a finite bound makes right.
        return costs.Bound is null && CostCeiling.Of(network, _syntax.Stop) == Cost.Forbidden
            ? throw _syntax.Error("the costs may overflow 64 bits; give mustbe a finite bound", line)
            : network;
    }
}
