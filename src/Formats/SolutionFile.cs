using MucWcsp.Text;

namespace MucWcsp;

/// <summary>Reads and writes .sol files: one line of value indexes, one for each variable.</summary>
public static class SolutionFile
{
    /// <summary>Reads an assignment of <paramref name="network"/>.</summary>
    /// <exception cref="InputException">The file does not hold exactly one value of each variable.</exception>
    public static int[] Load(string path, Network network)
    {
        using var stream = InputStream.OpenFile(path);
        return Read(stream, path, network);
    }

    /// <summary>Writes an assignment under a temporary name that is then renamed.</summary>
    public static void Save(string path, IReadOnlyList<int> assignment) => AtomicFile.WriteText(path, string.Join(' ', assignment) + "\n");

    internal static int[] Read(Stream stream, string name, Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        using var tokens = new Tokenizer(stream, name);
        int[] values = [.. network.Variables.Select(x => (int)tokens.Integer($"a value of {x.Name}", 0, x.DomainSize - 1))];
        tokens.ExpectEnd($"the {values.Length} values of the network's variables");
        return values;
    }
}
