using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace MucWcsp.Cli.Output;

/// <summary>Prints a result as JSON, or as a line of text for each of its fields.</summary>
internal static class Facts
{
    public static void Print(bool asJson, JsonObject facts)
    {
        if (!asJson)
        {
            PrintLines(facts.Where(fact => fact.Value is not null).Select(fact => $"{Label(fact.Key) + ':',-16} {Text(fact.Value)}"));
            return;
        }

        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output))
            facts.WriteTo(json);
        output.Write("\n"u8);
    }

    /// <summary>Names the objective of a SPOT5 or CELAR problem, right after the instance.</summary>
    public static JsonObject WithObjective(this JsonObject facts, Network? network)
    {
        if (network?.Objective is { } objective)
        {
            facts.Remove("objective");
            facts.Insert(1, "objective", Commands.Options.Word(objective));
        }

        return facts;
    }

    public static void PrintLines(IEnumerable<string> lines)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => Plain.Text(line) + "\n"))));
    }

    /// <summary>One node for the whole list, since a node for each of ten million values takes seconds.</summary>
    public static JsonNode? List(IEnumerable<int>? values) => JsonValue.Create(values?.ToArray(), NumberListJson.Default.Int32Array);

    private static string Label(string key) => JsonNamingPolicy.SnakeCaseLower.ConvertName(key).Replace('_', ' ');

    private static string Text(JsonNode? node) =>
        node switch
        {
            JsonArray items => string.Join(' ', items.Select(Text)),
            JsonValue list when list.TryGetValue(out int[]? values) => string.Join(' ', values),
            JsonObject fields => string.Join(' ', fields.Select(field => $"{field.Key}={Text(field.Value)}")),
            _ => node?.ToString() ?? "",
        };
}

[JsonSerializable(typeof(int[]))]
internal sealed partial class NumberListJson : JsonSerializerContext;
