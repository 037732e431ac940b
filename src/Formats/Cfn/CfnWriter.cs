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
    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(Network network, Stream stream)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
        var writer = new CfnWriter(network);
        var problem = new JsonObject
        {
            ["name"] = Legal(network.Name),
            ["mustbe"] = (network.Units.Maximize ? ">" : "<") + network.Units.Format(network.UpperBound),
        };
        text.Write($"{{\n\"problem\": {problem.ToJsonString(Unescaped)},\n\"variables\": ");
        WriteObject(text, network.Variables.Select(x => (x.Name, Domain(x))));
        text.Write(",\n\"functions\": ");
        WriteObject(text, network.Functions.Select((f, i) => (f.Name ?? $"f{i}", (JsonNode)writer.Function(f))).Concat(writer.Remainder()));
        text.Write("\n}\n");
    }

    private static void WriteObject(StreamWriter text, IEnumerable<(string Name, JsonNode Value)> members)
    {
        HashSet<string> used = [];
        text.Write('{');
        foreach (var (name, value) in members)
            text.Write($"{(used.Count == 0 ? "" : ",")}\n  \"{Unique(name, used)}\": {value.ToJsonString(Unescaped)}");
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

    private static JsonNode Domain(Variable x)
    {
        HashSet<string> used = [];
        return x.ValueNames is null
            ? x.IsInterval
                ? -x.DomainSize
                : x.DomainSize
            : List(x.ValueNames.Select(name => (JsonNode)Unique(name, used)));
    }

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);

    private JsonNode Amount(long cost, long offset = 0) =>
        network.Units.Unscale((decimal)Math.Min(cost, network.UpperBound) + (cost < network.UpperBound ? offset : 0));

    /// <summary>
    /// What is written in one constant instead of in the function. A keyword has its lifted costs, and a table of four or
    /// more variables its least cost taken out, because toulbar2 1.1.1 counts that twice.
    /// </summary>
    private long Apart(CostFunction function) =>
        function is not TableFunction { Table: var table } ? function.Offset
        : table.Arity >= 4 && table.Min() is var least && least < network.UpperBound ? least + function.Offset
        : 0;

    private IEnumerable<(string, JsonNode)> Remainder()
    {
        var offset = network.Functions.Sum(function => (decimal)Apart(function));
        if (offset != 0)
            yield return ("offset", new JsonObject { ["scope"] = List([]), ["costs"] = List([(JsonNode)network.Units.Unscale(offset)]) });
    }

    private JsonObject Function(CostFunction function)
    {
        var json = new JsonObject { ["scope"] = List(function.Variables.Select(x => (JsonNode)x)) };
        if (function is not TableFunction { Table: var table })
        {
            json["type"] = function.Call!.Keyword is "walldifferent" ? "walldiff" : function.Call.Keyword;
            json["params"] = Parameters(function.Call, function.Variables.Length);
            return json;
        }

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
