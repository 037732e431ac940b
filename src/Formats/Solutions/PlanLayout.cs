using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace MucWcsp.Solutions;

/// <summary>Where a plan has its two columns, and the line of its header, which is 0 if it has none.</summary>
internal sealed record PlanLayout(char Separator, int VariableColumn = 0, int ValueColumn = 1, int HeaderLine = 0)
{
    private const string Separators = ",;\t|";

    /// <summary>Room for a title and some notes above the header.</summary>
    private const int HeadLength = 1 << 14;

    public static (string Variable, string Value) Words(Network network) =>
        network.Problem is { } problem ? (problem.VariableWord, problem.ValueWord) : ("variable", "value");

    /// <summary>Null if no early row names both columns.</summary>
    public static PlanLayout? ByHeader(string text, Network network, Func<string, long, InputException> error)
    {
        var (head, (variable, value)) = (Head(text), Words(network));
        foreach (var separator in Separators.Where(head.Contains))
        {
            foreach (var (cells, line) in new PlanLayout(separator).Rows(head))
            {
                int[] Columns(string word) =>
                    [.. Enumerable.Range(0, cells.Length).Where(i => cells[i].Trim().Equals(word, StringComparison.OrdinalIgnoreCase))];
                switch (Columns(variable), Columns(value))
                {
                    case ([var first], [var second]):
                        return new(separator, first, second, line);
                    case ([_, ..], [_, ..]):
                        throw error($"more than one column is called '{variable}' or '{value}'", line);
                }
            }
        }

        return null;
    }

    /// <summary>The first two columns, under the separator that splits the most rows; null if none splits any.</summary>
    public static PlanLayout? WithoutHeader(string text)
    {
        // Of two that split as many, the comma may be a decimal one.
        var head = Head(text);
        return Separators
            .Reverse()
            .Where(head.Contains)
            .Select(separator => new PlanLayout(separator))
            .MaxBy(layout => layout.Rows(head).Count(row => row.Cells.Length > 1));
    }

    public IEnumerable<(string[] Cells, int Line)> Rows(string text)
    {
        using var table = new CsvParser(
            new StringReader(text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = Separator.ToString(),
                TrimOptions = TrimOptions.Trim,
                BadDataFound = null,
            }
        );
        while (table.Read())
            yield return (table.Record!, table.RawRow);
    }

    private static string Head(string text) => text[..Math.Min(text.Length, HeadLength)];
}
