using System.Buffers;
using System.Text;

namespace MucWcsp.Solutions;

/// <summary>Writes an assignment as CSV: a header, and a row of two names for each variable.</summary>
internal static class PlanWriter
{
    private static readonly SearchValues<char> Quoted = SearchValues.Create(",;|\" \t\r\n");

    public static void Write(Network network, int[] assignment, TextWriter text)
    {
        // Without the mark, Excel reads a file in the local code page.
        if (network.HasNames && network.Variables.Any(x => !Ascii.IsValid(x.Name) || !Ascii.IsValid(x.ValueName(assignment[x.Index]))))
            text.Write('\uFEFF');
        var (variable, value) = PlanLayout.Words(network);
        text.Write($"{variable},{value}\n");
        foreach (var x in network.Variables)
            text.Write($"{Cell(x.Name)},{Cell(x.ValueName(assignment[x.Index]))}\n");
    }

    /// <summary>Every separator is quoted, so that a spreadsheet that expects another one cannot start a cell inside a name.</summary>
    private static string Cell(string name) =>
        SpreadsheetText.Guard(name) is var cell && cell.AsSpan().ContainsAny(Quoted)
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
}
