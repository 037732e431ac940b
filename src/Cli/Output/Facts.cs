using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MucWcsp.Cli.Output;

/// <summary>Prints a result as JSON, or as a line of text for each of its fields.</summary>
internal static class Facts
{
    public static void Print(bool asJson, JsonObject facts)
    {
        using var output = Console.OpenStandardOutput();
        if (asJson)
        {
            using (var json = new Utf8JsonWriter(output)) facts.WriteTo(json);
            output.Write("\n"u8);
            return;
        }

        var lines = facts.Where(fact => fact.Value is not null).Select(fact => $"{Label(fact.Key) + ':',-16} {Plain.Text(Text(fact.Value))}\n");
        output.Write(Encoding.UTF8.GetBytes(string.Concat(lines)));
    }

    private static string Label(string key) => JsonNamingPolicy.SnakeCaseLower.ConvertName(key).Replace('_', ' ');

    private static string Text(JsonNode? node) => node switch
    {
        JsonArray items => string.Join(' ', items.Select(Text)),
        JsonObject fields => string.Join(' ', fields.Select(field => $"{field.Key}={Text(field.Value)}")),
        _ => node?.ToString() ?? "",
    };
}
