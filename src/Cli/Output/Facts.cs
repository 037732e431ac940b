using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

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

    public static void PrintLines(IEnumerable<string> lines)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => Plain.Text(line) + "\n"))));
    }

    public static JsonArray? List(IEnumerable<int>? values) => values is null ? null : new([.. values.Select(value => (JsonNode)value)]);

    private static string Label(string key) => JsonNamingPolicy.SnakeCaseLower.ConvertName(key).Replace('_', ' ');

    private static string Text(JsonNode? node) =>
        node switch
        {
            JsonArray items => string.Join(' ', items.Select(Text)),
            JsonObject fields => string.Join(' ', fields.Select(field => $"{field.Key}={Text(field.Value)}")),
            _ => node?.ToString() ?? "",
        };
}
