using MucWcsp.Functions;
using MucWcsp.Keywords;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>Reads a .cfn file, one function at a time. Functions with negative costs are lifted, and the units keep the offset.</summary>
internal sealed class CfnReader
{
    private readonly Tokenizer _tokens;
    private readonly CfnSyntax _syntax;
    private readonly NetworkBuilder _builder;
    private readonly CfnCosts _costs;
    private readonly Declarations _declared;
    private readonly CfnNames _names;
    private readonly TablePool _pool = new();
    private readonly Dictionary<string, TableFunction> _tables = [];
    private long _line;

    public CfnReader(Tokenizer tokens)
    {
        (_tokens, _syntax) = (tokens, new CfnSyntax(tokens));
        _syntax.Open("{");
        _syntax.Open("problem");
        var problem = _syntax.Fields(_syntax.Rest(), "name", "mustbe");
        _builder = new NetworkBuilder(problem[0].Text ?? throw _syntax.Unexpected("the problem's name", problem[0]));
        _costs = new CfnCosts(tokens, problem[1]);
        _declared = new Declarations(_builder, cause => tokens.Error(cause, _line));
        _names = new CfnNames(_syntax, _declared);
    }

    public Network Read()
    {
        _syntax.Open("variables");
        while (!_syntax.TryClose())
            _names.ReadVariable();

        // A function may share the table of a later one, so all are resolved at the end.
        List<Func<CostFunction>> functions = [];
        _syntax.Open("functions");
        while (!_syntax.TryClose())
            functions.Add(ReadFunction());
        if (!_syntax.TryClose())
            throw _syntax.Unexpected("a closing bracket", _syntax.Next("a closing bracket"));
        _tokens.ExpectEnd("the last bracket");

        Int128 offset = 0;
        foreach (var function in functions.Select(resolve => resolve()))
        {
            _builder.Add(function);
            offset += function.Offset;
        }

        var top = _costs.Bound == Cost.Forbidden ? Cost.Forbidden : _costs.Bound - offset;
        if (offset < -long.MaxValue || top > long.MaxValue)
            throw _tokens.Error("the bound and the negative costs together overflow 64 bits");
        return _builder.Build((long)Int128.Max(0, top), new CostUnits(_costs.Units.Decimals, (long)offset, _costs.Units.Maximize));
    }

    private Func<CostFunction> ReadFunction()
    {
        var first = _syntax.Next("a function");
        var (name, body) = (first.Text, first.Text is null ? first : _syntax.Next("a function's scope and costs"));
        var items = _syntax.Items(body, "a function's scope and costs");
        var tagged = items is [{ Text: not null }, ..];
        bool Has(string tag) => items.Where((item, i) => i % 2 == 0 && item.Text == tag).Any();
        var isKeyword = tagged ? Has("type") : items is [_, { Text: not null } type, _] && !CfnNames.IsNumber(type);
        var isSparse = tagged ? Has("defaultcost") : items.Count == 3;
        var fields = _syntax.Fields(
            body,
            isKeyword ? ["scope", "type", "params"]
                : isSparse ? ["scope", "defaultcost", "costs"]
                : ["scope", "costs"]
        );
        _line = fields[0].Line;
        var scope = _declared.Scope(_syntax.Items(fields[0], "a scope").ConvertAll(_names.Variable));
        var costs = fields[^1];
        if (!isKeyword && costs.Text is not null)
            return () => Shared(name, scope, costs);

        var function = isKeyword
            ? Keyword(scope, fields[1], costs)
            : Lifted(scope, isSparse ? Sparse(scope, fields[1], costs) : Dense(scope, costs));
        function.Name = name;
        if (name is not null && function is TableFunction table)
            _tables[name] = table;
        return () => function;
    }

    private CostFunction Keyword(int[] scope, Node type, Node parameters)
    {
        var arguments = new CfnArguments(_syntax, _names, _costs, _tokens.Error, type, parameters, scope.Length);
        var function = new KeywordReader(arguments, _declared, scope).Read();
        arguments.ExpectEnd();
        return function is SoftComparison && _costs.Units is not { Maximize: false, Decimals: 0 } && function.Call!.Arguments[1].Number > 0
            ? throw _tokens.Error($"'{type.Text}' with a positive delta needs a minimisation with whole costs", type.Line)
            : function;
    }

    private TableFunction Shared(string? name, int[] scope, Node reference)
    {
        _line = reference.Line;
        if (!_tables.TryGetValue(reference.Text!, out var owner))
            throw _syntax.Unexpected("the name of a function with a table to share", reference);
        return owner.Table.Sizes.AsSpan().SequenceEqual(_declared.Sizes(scope))
            ? new TableFunction(scope, owner.Table) { Name = name, Offset = owner.Offset }
            : throw _syntax.Unexpected("a shared table with this scope's domain sizes", reference);
    }

    private CostTable Dense(int[] scope, Node costs)
    {
        var sizes = _declared.Sizes(scope);
        return costs.Items!.Count == CostTable.Product(sizes)
            ? _pool.Share(sizes, [.. costs.Items.Select(cost => _costs.Parse(cost))])
            : throw _tokens.Error($"expected {CostTable.Product(sizes)} costs, one for each tuple, found {costs.Items.Count}", costs.Line);
    }

    private CostTable Sparse(int[] scope, Node defaultCost, Node costs)
    {
        var items = costs.Items!;
        if (items.Count % (scope.Length + 1) != 0)
            throw _tokens.Error($"expected rows of {scope.Length} values and a cost, found {items.Count} items", costs.Line);
        var builder = new TableBuilder(_declared.Sizes(scope), _costs.Parse(defaultCost, "a default cost"));
        foreach (var row in items.Chunk(scope.Length + 1))
            builder.Add([.. scope.Select((x, i) => _names.Value(x, row[i]))], _costs.Parse(row[^1]));
        var table = builder.BuildSparse();
        if (builder.Repeats > 0)
            _tokens.Warn($"this function lists a tuple twice ({builder.Repeats} in all); the last cost counts", costs.Line);
        return TableBuilder.FitsDense(table.TupleCount, table.Costs.Length) ? _pool.Share(table.Sizes, table.AllCosts()) : table;
    }

    private static TableFunction Lifted(int[] scope, CostTable table)
    {
        var offset = Math.Min(0, table.Min());
        return new(scope, offset == 0 ? table : table.Map(cost => cost < 0 ? Math.Max(0, cost - offset) : Cost.Add(cost, -offset)))
        {
            Offset = offset,
        };
    }
}
