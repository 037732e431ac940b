using MucWcsp.Functions;
using MucWcsp.Keywords;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>Reads the functions of a .cfn file. One with negative costs is lifted, and keeps the offset.</summary>
internal sealed class CfnFunctions(CfnSyntax syntax, CfnFields fields, CfnNames names, CfnCosts costs, Declarations declared)
{
    private readonly TablePool _pool = new();
    private readonly Dictionary<string, TableFunction> _tables = [];

    public List<CostFunction> Read(IEnumerable<Node> items)
    {
        // A function may share the table of a later one, so all are resolved at the end.
        List<Func<CostFunction>> functions = [];
        using var rest = items.GetEnumerator();
        while (rest.MoveNext())
        {
            var first = rest.Current;
            if (first.Text is not null && !rest.MoveNext())
                throw syntax.Unexpected("a function's scope and costs after its name", first);
            if (first.Text is not null && rest.Current.Text is not null && CfnFields.IsNote(first.Text))
                fields.TryIgnore(first, rest.Current, takesAnyNote: false);
            else
                functions.Add(ReadFunction(first.Text, rest.Current));
        }

        return functions.ConvertAll(resolve => resolve());
    }

    private static string[] Tags(List<Node> items)
    {
        var keys = items is [{ Text: not null }, ..] ? CfnFields.Members(items).Select(member => member.Key.Text).ToArray() : null;
        return keys?.Contains("type") ?? items is [_, { Text: not null, IsNumber: false }, _] ? ["scope", "type", "params"]
            : keys?.Contains("defaultcost") ?? items.Count == 3 ? ["scope", "defaultcost", "costs"]
            : ["scope", "costs"];
    }

    private Func<CostFunction> ReadFunction(string? name, Node body)
    {
        var tags = Tags(syntax.Items(body, "a function's scope and costs"));
        var isKeyword = tags[1] == "type";
        var values = fields.Of(body, tags, optional: isKeyword ? 1 : 0);
        syntax.Visit(values[0]);
        var scope = declared.Scope(syntax.Items(values[0], "a scope").ConvertAll(names.Variable));
        var last = values[^1];
        if (!isKeyword && last.Text is not null)
            return () => Shared(name, scope, last);

        var function = isKeyword
            ? Keyword(scope, values[1], last)
            : Lifted(scope, tags.Length == 3 ? Sparse(scope, values[1], last) : Dense(scope, last), last);
        function.Name = name;
        if (name is not null && function is TableFunction table)
            _tables[name] = table;
        return () => function;
    }

    private CostFunction Keyword(int[] scope, Node type, Node parameters)
    {
        var flat = new CfnParameters(syntax, fields, names, scope).Flatten(type, parameters);
        using var arguments = new CfnArguments(syntax, fields, costs, flat);
        var function = KeywordReader.Read(arguments, declared, scope);
        arguments.ExpectEnd();
        return function is SoftComparison && costs.Units is not { Maximize: false, Decimals: 0 } && function.Call!.Arguments[1].Number > 0
            ? throw syntax.Error($"'{type.Text}' with a positive delta needs a minimisation with whole costs", type.Line)
            : function;
    }

    private TableFunction Shared(string? name, int[] scope, Node reference)
    {
        syntax.Visit(reference);
        if (!_tables.TryGetValue(reference.Text!, out var owner))
            throw syntax.Unexpected("the name of a function with a table to share", reference);
        return owner.Table.Sizes.AsSpan().SequenceEqual(declared.Sizes(scope))
            ? new TableFunction(scope, owner.Table) { Name = name, Offset = owner.Offset }
            : throw syntax.Unexpected("a shared table with this scope's domain sizes", reference);
    }

    private CostTable Dense(int[] scope, Node list)
    {
        var sizes = declared.Sizes(scope);
        return list.Items!.Count == CostTable.Product(sizes)
            ? _pool.Share(sizes, [.. list.Items.Select(cost => costs.Parse(cost))])
            : throw syntax.Error($"expected {CostTable.Product(sizes)} costs, one for each tuple, found {list.Items.Count}", list.Line);
    }

    private CostTable Sparse(int[] scope, Node defaultCost, Node list)
    {
        var items = list.Items!;
        if (items.Count % (scope.Length + 1) != 0)
            throw syntax.Error($"expected rows of {scope.Length} values and a cost, found {items.Count} items", list.Line);
        var builder = new TableBuilder(declared.Sizes(scope), costs.Parse(defaultCost, "a default cost"));
        foreach (var row in items.Chunk(scope.Length + 1))
            builder.Add([.. scope.Select((x, i) => names.Value(x, row[i]))], costs.Parse(row[^1]));
        var table = LongStep.Run(items.Count, builder.BuildSparse, syntax.Stop);
        if (builder.Repeats > 0)
            syntax.Warn($"this function lists a tuple twice ({builder.Repeats} in all); the last cost counts", list.Line);
        return TableBuilder.FitsDense(table.TupleCount, table.Costs.Length) ? _pool.Share(table.Sizes, table.AllCosts()) : table;
    }

    private TableFunction Lifted(int[] scope, CostTable table, Node list)
    {
        var offset = Math.Min(0, table.Min());
        if (offset == 0)
            return new(scope, table);
        if (costs.Bound is null && Cost.Add(table.MaxBelow(Cost.Forbidden), -offset) == Cost.Forbidden)
            throw syntax.Error("the costs of this function lie further apart than 64 bits", list.Line);
        return new(scope, table.Map(cost => cost < 0 ? Math.Max(0, cost - offset) : Cost.Add(cost, -offset))) { Offset = offset };
    }
}
