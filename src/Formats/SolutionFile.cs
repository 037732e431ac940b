using Microsoft.Extensions.Logging;
using MucWcsp.Solutions;
using MucWcsp.Text;

namespace MucWcsp;

/// <summary>Reads and writes solutions: .sol files of one line of values, and .csv plans with a row for each variable.</summary>
public static class SolutionFile
{
    /// <summary>
    /// Reads an assignment of <paramref name="network"/>. It is a plan, also as a spreadsheet saved it, or in any style that toulbar2
    /// writes: value indexes, value names or <c>variable=value</c>, with or without the values of its auxiliary variables.
    /// </summary>
    /// <exception cref="InputException">The file does not hold exactly one value of each variable.</exception>
    public static int[] Load(string path, Network network)
    {
        using var stream = InputStream.OpenFile(path);
        return Read(stream, path, network);
    }

    /// <summary>
    /// Reads a start for a network that may have changed since. A variable that the file gives no value has −1. A plan's rows that no
    /// longer fit the network are left out, with a warning to <paramref name="logger"/>.
    /// </summary>
    /// <exception cref="InputException">The file is no solution of this network, not even in part.</exception>
    public static int[] LoadStart(string path, Network network, ILogger? logger = null)
    {
        using var stream = InputStream.OpenFile(path);
        return ReadPartial(stream, path, network, logger, default);
    }

    /// <summary>Writes an assignment as value indexes, under a temporary name that is then renamed.</summary>
    public static void Save(string path, IReadOnlyList<int> assignment) => AtomicFile.WriteText(path, string.Join(' ', assignment) + "\n");

    /// <summary>Writes a plan in the names of <paramref name="network"/> if the path ends in .csv, and else value indexes.</summary>
    /// <exception cref="ArgumentException">The assignment does not give each variable a value of its domain.</exception>
    public static void Save(string path, IReadOnlyList<int> assignment, Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        var values = network.Checked(assignment);
        if (Extension(path) == ".CSV")
            AtomicFile.WriteText(path, text => PlanWriter.Write(network, values, text));
        else
            Save(path, values);
    }

    internal static int[] Read(Stream stream, string name, Network network, ILogger? logger = null, CancellationToken stop = default) =>
        Read(stream, name, network, mayBePartial: false, logger, stop);

    /// <summary>A variable that the file gives no value has <see cref="PlanReader.NoValue"/>.</summary>
    internal static int[] ReadPartial(Stream stream, string name, Network network, ILogger? logger, CancellationToken stop) =>
        Read(stream, name, network, mayBePartial: true, logger, stop);

    private static int[] Read(Stream stream, string name, Network network, bool mayBePartial, ILogger? logger, CancellationToken stop)
    {
        ArgumentNullException.ThrowIfNull(network);
        using var file = new Tokenizer(stream, name, logger, stop);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        var text = Tokenizer.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        var isTable = Extension(NetworkFile.Unpacked(name)) is ".CSV" or ".TSV";
        var layout = PlanLayout.ByHeader(text, network, file.Error) ?? (isTable ? PlanLayout.WithoutHeader(text) : null);
        if (layout is not null)
            return new PlanReader(file, network).Read(text, layout, mayBePartial);

        // An earlier release wrote indexes under any name, but a lone column of cameras must not pass for indexes.
        if (isTable && network.Problem is { } problem)
            throw file.Error($"expected the two columns '{problem.VariableWord}' and '{problem.ValueWord}'");
        bytes.Position = 0;
        using var tokens = new Tokenizer(bytes, NetworkFile.Unpacked(name), logger, stop);
        return new SolutionReader(tokens, network).Read(mayBePartial);
    }

    private static string Extension(string path) => Path.GetExtension(path).ToUpperInvariant();
}
