using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using MucWcsp.Functions;
using MucWcsp.Keywords;
using MucWcsp.Tables;

namespace MucWcsp.Cfn;

/// <summary>Writes a .cfn file as strict JSON, in the file's own units, with a line for each variable and function.</summary>
internal sealed class CfnWriter(Network network)
{
    /// <summary>toulbar2 refuses a bound above about five times this.</summary>
    private const long LargestTop = 100_000_000_000_000_000;

    private const int LargestListedInterval = 256;

    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly long _top =
        network.UpperBound > LargestTop ? Math.Min(network.UpperBound, Cost.Add(CostCeiling.Of(network), 1)) : network.UpperBound;

    private readonly SortedSet<string> _unportable = new(StringComparer.Ordinal);
    private decimal _apart;

    /// <summary>Returns the keywords that had to be written although some version of toulbar2 refuses or misreads them.</summary>
    public static IReadOnlyCollection<string> Write(Network network, Stream stream)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
        var writer = new CfnWriter(network);
        writer.Write(text);
        text.Write('\n');
        return writer._unportable;
    }

    private static void WriteObject(TextWriter text, IEnumerable<(string Name, string Json)> members)
    {
        HashSet<string> used = [];
        text.Write('{');
        foreach (var (name, json) in members)
            text.Write($"{(used.Count == 0 ? "" : ",")}\n  \"{Unique(name, used)}\": {json}");
        text.Write("\n}");
    }

    /// <summary>toulbar2 reads no name that starts like a number or holds a separator, even in quotes.</summary>
    private static string Legal(string name) =>
        (name is [] or [>= '0' and <= '9' or '-' or '+' or '.', ..] ? "_" : "")
        + string.Concat(name.Select(c => c <= ' ' || "/#[]{}:,\"\\".Contains(c, StringComparison.Ordinal) ? '_' : c));

    private static string Unique(string name, HashSet<string> used)
    {
        var unique = Legal(name);
        while (!used.Add(unique))
            unique += $"_{used.Count}";
        return unique;
    }

    private static JsonNode Domain(Variable x, bool listsIntervals)
    {
        HashSet<string> used = [];
        return x.ValueNames is not null ? List(x.ValueNames.Select(name => (JsonNode)Unique(name, used)))
            : x.IsInterval && !(listsIntervals && x.DomainSize <= Limits.DomainSize) ? -x.DomainSize
            : x.DomainSize;
    }

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);

    private static string Json(JsonNode node) => node.ToJsonString(Unescaped);

    private static string Scope(int[] scope) => $"\"scope\":[{string.Join(',', scope)}]";

    private void Write(TextWriter text)
    {
        var problem = new JsonObject
        {
            ["name"] = Legal(network.Name),
            ["mustbe"] = (network.Units.Maximize ? ">" : "<") + network.Units.Format(_top),
        };
        var listsIntervals = ListsIntervals();
        text.Write($"{{\n\"problem\": {Json(problem)},\n\"variables\": ");
        WriteObject(text, network.Variables.Select(x => (x.Name, Json(Domain(x, listsIntervals)))));
        text.Write(",\n\"functions\": ");
        WriteObject(text, Functions());
        text.Write("\n}");
    }

    /// <summary>
    /// toulbar2 takes an interval only in arithmetic functions with another interval, and 1.1.1 often crashes on one. So intervals
    /// are written as plain domains, unless they are large and used only so.
    /// </summary>
    private bool ListsIntervals()
    {
        bool IsInterval(int x) => network.Variables[x].IsInterval;
        var intervals = network.Variables.Where(x => x.IsInterval).Select(x => (long)x.DomainSize).ToList();
        if (intervals.Count == 0 || network.Sizes.Where(size => size <= Limits.DomainSize).Sum(size => (long)size) > Limits.Values)
            return false;
        return intervals.Max() <= LargestListedInterval
            || network.Functions.Any(f => f.Variables.Any(IsInterval) && !(f is ArithmeticFunction && f.Variables.All(IsInterval)));
    }

    private JsonNode Amount(long cost, long offset = 0) => network.Units.Unscale(cost < _top ? (decimal)cost + offset : _top);

    /// <summary>
    /// What is written in one constant instead of in the function. A keyword has its lifted costs, and a table of four or
    /// more variables its least cost taken out, because toulbar2 1.1.1 counts that twice.
    /// </summary>
    private long Apart(CostFunction function) =>
        function is not TableFunction { Table: var table } ? function.Offset
        : table.Arity >= 4 && table.Min() is var least && least < _top ? least + function.Offset
        : 0;

    private IEnumerable<(string, string)> Functions()
    {
        foreach (var (i, function) in network.Functions.Index())
        {
            foreach (var statement in PortableForm.Of(network, function))
            {
                _apart += Apart(statement.Function);
                yield return (function.Name ?? $"f{i}", statement.Call is null ? Json(Table(statement.Function)) : Keyword(statement));
            }
        }

        if (_apart != 0)
            yield return ("offset", $"{{{Scope([])},\"costs\":[{Json(network.Units.Unscale(_apart))}]}}");
    }

    private string Keyword(Statement statement)
    {
        var (call, constraint) = (statement.Call!, statement.Function as NetworkConstraint);
        var type = constraint is null ? call.Keyword : "cfnconstraint";
        if (!statement.IsPortable)
            _unportable.Add(type);
        var parameters = constraint is null ? Json(Parameters(call, statement.Scope.Length)) : Inner(constraint.Inner, call);
        return $"{{{Scope(statement.Scope)},\"type\":\"{type}\",\"params\":{parameters}}}";
    }

    /// <summary>toulbar2 needs an inner network to start a line, and its last brace to start another.</summary>
    private string Inner(Network inner, KeywordCall call)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var writer = new CfnWriter(inner);
        writer.Write(text);
        _unportable.UnionWith(writer._unportable);
        var (low, high) = (call.Arguments[0].Number, call.Arguments[1].Number);
        var (lb, ub) = inner.Units.Maximize ? (high - 1, low - 1) : (low, high);
        var bounds = $"\"lb\":{inner.Units.Format(lb)},\"ub\":{inner.Units.Format(ub)}";
        return $"{{\"cfn\":\n{text},{bounds},\"duplicatehard\":0,\"strongduality\":0}}";
    }

    private JsonObject Table(CostFunction function)
    {
        var json = new JsonObject { ["scope"] = List(function.Variables.Select(x => (JsonNode)x)) };
        var table = ((TableFunction)function).Table;
        var (sparse, offset) = (table.Compact(), function.Offset - Apart(function));
        if (table.Arity == 0 || table.TupleCount <= (long)sparse.Costs.Length * (table.Arity + 1))
        {
            json["costs"] = List(table.AllCosts().Select(cost => Amount(cost, offset)));
            return json;
        }

        var tuple = new int[table.Arity];
        json["defaultcost"] = Amount(sparse.Default, offset);
        json["costs"] = List(
            sparse.Costs.SelectMany(
                (cost, row) =>
                {
                    sparse.CopyRow(row, tuple);
                    return tuple.Select(value => (JsonNode)value).Append(Amount(cost, offset));
                }
            )
        );
        return json;
    }

    private JsonNode Parameters(KeywordCall call, int arity)
    {
        var arguments = new Queue<Argument>(call.Arguments);
        var fields = KeywordSchema.Of(call.Keyword);
        var metric = call.Arguments is [var head, ..] ? head.Word : null;
        JsonNode Next() =>
            arguments.Dequeue() is var a && a.Word is not null ? a.Word
            : a.IsCost ? Amount(a.Number)
            : a.Number;
        int Count() => (int)arguments.Dequeue().Number;
        JsonArray Row(int width) => List(Enumerable.Range(0, width).Select(_ => Next()));
        JsonArray Rows(int count, int width) => width == 1 ? Row(count) : List(Enumerable.Range(0, count).Select(_ => Row(width)));

        if (fields is [] or [{ Name: "cst" or "cstx" }, ..])
            return Row(fields.Length);
        if (call.Keyword == "ssame")
        {
            var (cost, first, second) = (Next(), Count(), Count());
            return new JsonObject
            {
                ["cost"] = cost,
                ["vars1"] = Row(first),
                ["vars2"] = Row(second),
            };
        }

        var json = new JsonObject();
        foreach (var field in fields.TakeWhile(field => field.Name != "terminals"))
        {
            var width = KeywordSchema.RowOf(field, metric).Length;
            json[field.Name] = field.Shape switch
            {
                FieldShape.Single => Next(),
                FieldShape.Counted => Rows(Count(), width),
                FieldShape.PerVariable => Rows(arity, width),
                _ => List(Enumerable.Range(0, arity).Select(_ => Rows(Count(), width))),
            };
        }

        if (arguments.Count == 0)
            return json;

        // A grammar's rules are one tagged list in .wcsp and two lists here.
        JsonArray[] rules =
        [
            [],
            [],
        ];
        for (var count = Count(); count > 0; count--)
        {
            var kind = Count();
            var rule = Row(2 + (kind % 2));
            var weight = kind >= 2 ? Next() : Amount(0);
            if (metric == "weight")
                rule.Add(weight);
            rules[kind % 2].Add((JsonNode)rule);
        }

        (json["terminals"], json["non_terminals"]) = (rules[0], rules[1]);
        return json;
    }
}
