using System.Globalization;
using MucWcsp.Keywords;

namespace MucWcsp.Cfn;

/// <summary>Lays out the named parameters of a .cfn function in .wcsp order, for the one keyword reader.</summary>
internal sealed class CfnArguments : IArgumentSource
{
    private readonly Queue<Node> _flat = [];
    private readonly CfnSyntax _syntax;
    private readonly CfnNames _names;
    private readonly CfnCosts _costs;
    private readonly Func<string, long, InputException> _error;
    private long _line;

    public CfnArguments(
        CfnSyntax syntax,
        CfnNames names,
        CfnCosts costs,
        Func<string, long, InputException> error,
        Node type,
        Node parameters,
        int arity
    )
    {
        (_syntax, _names, _costs, _error, _line) = (syntax, names, costs, error, type.Line);
        var keyword = KeywordSchema.Known(type.Text ?? "[", Error);
        var fields = KeywordSchema.Of(keyword);
        var values = syntax.Fields(parameters, Array.ConvertAll(fields, field => field.Name));
        var metric = fields is [{ Name: "metric" }, ..] ? values[0].Text : null;
        var lists = fields
            .Select(
                (field, i) =>
                    field.Shape switch
                    {
                        FieldShape.Single =>
                        [
                            [values[i]],
                        ],
                        FieldShape.CountedPerVariable =>
                        [
                            .. PerVariable(values[i], arity).Select(list => Counted(Rows(list, field.Row)).ToList()),
                        ],
                        _ => Rows(values[i], KeywordSchema.RowOf(field, metric)),
                    }
            )
            .ToArray();

        _flat.Enqueue(type);
        var weighted = metric == "weight" ? 2 : 0;
        var flat = keyword switch
        {
            "ssame" => [values[0], Number(lists[1].Count), Number(lists[2].Count), .. lists[1].Concat(lists[2]).SelectMany(row => row)],
            "sgrammar" or "sgrammardp" =>
            [
                .. values[..5],
                .. Counted([.. lists[5].Select(row => Tagged(weighted, row)), .. lists[6].Select(row => Tagged(weighted + 1, row))]),
            ],
            _ => fields.SelectMany((field, i) => field.Shape == FieldShape.Counted ? Counted(lists[i]) : lists[i].SelectMany(row => row)),
        };
        foreach (var node in flat)
            _flat.Enqueue(node);
    }

    public string Word(string what) => Next(what) is var node && node.Text is not null ? node.Text : throw _syntax.Unexpected(what, node);

    public long Cost(string what, bool signed)
    {
        var node = Next(what);
        var cost = _costs.Parse(node, what);
        return cost >= 0 || signed
            ? cost
            : throw _syntax.Unexpected($"a penalty (at {(_costs.Units.Maximize ? "most" : "least")} zero)", node);
    }

    public InputException Error(string cause) => _error(cause, _line);

    public void ExpectEnd()
    {
        if (_flat.TryPeek(out var node))
            throw _syntax.Unexpected("no more parameters", node);
    }

    private Node Next(string what)
    {
        if (!_flat.TryDequeue(out var node))
            throw Error($"expected {what}, found the end of the parameters");
        _line = node.Line;
        return node;
    }

    private Node Number(int number) => new(number.ToString(CultureInfo.InvariantCulture), null, _line);

    private List<Node> Tagged(int kind, List<Node> row) => [Number(kind), .. row];

    private IEnumerable<Node> Counted(List<List<Node>> rows) => rows.SelectMany(row => row).Prepend(Number(rows.Count));

    private List<Node> PerVariable(Node node, int arity) =>
        _syntax.Items(node, "lists") is var lists && lists.Count == arity
            ? lists
            : throw _error($"expected {arity} lists, found {lists.Count}", node.Line);

    private List<List<Node>> Rows(Node list, string kinds) =>
        _syntax
            .Items(list, "a list")
            .ConvertAll(row =>
            {
                var items = row.Items ?? [row];
                if (items.Count != kinds.Length)
                    throw _error($"expected a row of {kinds.Length} items, found {items.Count}", row.Line);
                return items.Select((item, i) => kinds[i] == 'x' ? Number(_names.Variable(item)) with { Line = item.Line } : item).ToList();
            });
}
