using System.Globalization;
using MucWcsp.Keywords;

namespace MucWcsp.Cfn;

/// <summary>Lays out the named parameters of a .cfn function in .wcsp order, with counts put in and names turned into indexes.</summary>
internal sealed class CfnParameters(CfnSyntax syntax, CfnFields fields, CfnNames names, int[] scope)
{
    public IEnumerable<Node> Flatten(Node type, Node parameters)
    {
        var word = type.Text?.Trim() ?? "[";
        if (word == "knapsackc")
            throw syntax.Error("'knapsackc' exists only in .wcsp; here, write a 'knapsackv' and a 'clique' for each group", type.Line);
        var keyword = word == "cfnconstraint" ? "wcsp" : KeywordSchema.Known(word, cause => syntax.Error(cause, type.Line));
        var schema = KeywordSchema.Of(keyword);
        var values = fields.Of(parameters, Array.ConvertAll(schema, field => field.Name), schema.Count(field => field.IsOptional));
        var metric = schema is [{ Name: "metric" }, ..] ? values[0].Text : null;
        IEnumerable<Node> Rows(int i, int? tag = null) => List(values[i], KeywordSchema.RowOf(schema[i], metric), scope, tag);
        var weighted = metric == "weight" ? 2 : 0;
        IEnumerable<Node> flat = keyword switch
        {
            "wcsp" => [.. values[1..], values[0]],
            "ssame" => [values[0], Count(values[1]), Count(values[2]), .. Rows(1), .. Rows(2)],
            "sgrammar" or "sgrammardp" => values[..5].Append(Count(values[5..])).Concat(Rows(5, weighted)).Concat(Rows(6, weighted + 1)),
            _ => schema.SelectMany((field, i) =>
                field.Shape switch
                {
                    FieldShape.Single => [values[i]],
                    FieldShape.Counted => Rows(i).Prepend(Count(values[i])),
                    FieldShape.PerVariable => PerVariable(values[i]).SelectMany(row => Row(row.Node, field.Row, [row.Variable])),
                    _ => PerVariable(values[i]).SelectMany(list => List(list.Node, field.Row, [list.Variable]).Prepend(Count(list.Node))),
                }
            ),
        };
        return flat.Prepend(type with { Text = keyword });
    }

    private static Node Number(int number, Node at) => new(number.ToString(CultureInfo.InvariantCulture), null, at.Line);

    private Node Count(params Node[] lists) => Number(lists.Sum(list => syntax.Items(list, "a list").Count), lists[0]);

    private IEnumerable<(Node Node, int Variable)> PerVariable(Node node) =>
        syntax.Items(node, "a list") is var items && items.Count == scope.Length
            ? items.Zip(scope)
            : throw syntax.Error($"expected {scope.Length} items, one for each variable, found {items.Count}", node.Line);

    private IEnumerable<Node> List(Node list, string kinds, int[] variables, int? tag = null) =>
        syntax
            .Items(list, "a list")
            .SelectMany(row => tag is null ? Row(row, kinds, variables) : [Number(tag.Value, row), .. Row(row, kinds, variables)]);

    private Node[] Row(Node row, string kinds, int[] variables)
    {
        Node[] items = row.Items is null ? [row] : [.. row.Items];
        if (items.Length != kinds.Length)
            throw syntax.Error($"expected a row of {kinds.Length} items, found {items.Length}", row.Line);
        for (var i = 0; i < items.Length; i++)
        {
            if (kinds[i] == 'x')
            {
                variables = [names.Variable(items[i])];
                items[i] = Number(variables[0], items[i]);
            }
            else if (kinds[i] == 'v' && !items[i].StartsAsNumber)
            {
                items[i] = Number(SharedIndex(items[i], variables), items[i]);
            }
        }

        return items;
    }

    /// <summary>Keywords compare values by index, so a name must stand at the same place in every domain.</summary>
    private int SharedIndex(Node name, int[] variables) =>
        variables.Select(x => names.Named(x, name)).Distinct().ToArray() is [{ } index]
            ? index
            : throw syntax.Unexpected("a value's index, or a name that has the same index in every domain", name);
}
