using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using MucWcsp.Text;

namespace MucWcsp.Cli.Comparison;

/// <summary>
/// A tab-separated table of instances and their best known costs: the columns instance and best_known, or else the first two.
/// </summary>
internal sealed class BestKnown
{
    private readonly List<(string Name, decimal Cost)> _rows = [];

    public BestKnown(string? path)
    {
        if (path is null)
            return;
        using var file = InputStream.OpenFile(path);
        using var bytes = new MemoryStream();
        using (var text = new Tokenizer(file, path))
            text.CopyTo(bytes);
        using var table = new CsvParser(
            new StringReader(Tokenizer.Decode(bytes.ToArray())),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = "\t",
                AllowComments = true,
                TrimOptions = TrimOptions.Trim,
                BadDataFound = null,
            }
        );
        var (name, cost) = (0, 1);
        for (var isFirst = true; table.Read();)
        {
            var row = table.Record!;
            if (row.All(string.IsNullOrWhiteSpace))
                continue;
            if (row.Length <= Math.Max(name, cost))
                throw new InputException(path, table.RawRow, "expected an instance and a cost with a tab between them");
            var header = Array.ConvertAll(row, cell => cell.ToUpperInvariant());
            if (isFirst && Array.IndexOf(header, "BEST_KNOWN") is var column and >= 0)
                (name, cost) = (Math.Max(0, Array.IndexOf(header, "INSTANCE")), column);
            else if (decimal.TryParse(row[cost], NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
                _rows.Add((row[name], value));
            else if (!isFirst && row[cost] is not ("" or "-"))
                throw new InputException(path, table.RawRow, $"expected a cost such as 12.5, or -, found {Tokenizer.Show(row[cost])}");
            isFirst = false;
        }
    }

    /// <summary>A row names an instance by the end of its path, with or without extensions. The longest such name counts.</summary>
    public decimal? Of(string path)
    {
        var full = path.Replace('\\', '/');
        var stem = full[..(full.LastIndexOf('/') + 1)] + NetworkFile.InstanceName(path);
        bool Names(string name) =>
            new[] { full, stem, stem + Path.GetExtension(Path.ChangeExtension(full, null)) }.Any(form =>
                form.EndsWith($"/{name}", StringComparison.Ordinal)
            );
        var matches =
            _rows.FindAll(row => Names(row.Name)) is { Count: > 0 } exact ? exact
            : _rows.FindAll(row => Names(Path.GetFileName(row.Name))) is [var only] ? [only]
            : [];
        return matches.Count == 0 ? null : matches.MaxBy(row => row.Name.Length).Cost;
    }
}
