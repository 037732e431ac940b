using Microsoft.Extensions.Logging;
using MucWcsp.Solutions;
using MucWcsp.Text;

namespace MucWcsp;

/// <summary>Reads and writes .sol files: one line of values, one for each variable.</summary>
public static class SolutionFile
{
    /// <summary>
    /// Reads an assignment of <paramref name="network"/> in any style that toulbar2 writes: value indexes, value names or
    /// <c>variable=value</c>, with or without the values of its auxiliary variables.
    /// </summary>
    /// <exception cref="InputException">The file does not hold exactly one value of each variable.</exception>
    public static int[] Load(string path, Network network)
    {
        using var stream = InputStream.OpenFile(path);
        return Read(stream, path, network);
    }

    /// <summary>Writes an assignment as value indexes, under a temporary name that is then renamed.</summary>
    public static void Save(string path, IReadOnlyList<int> assignment) => AtomicFile.WriteText(path, string.Join(' ', assignment) + "\n");

    internal static int[] Read(Stream stream, string name, Network network, ILogger? logger = null, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(network);
        using var tokens = new Tokenizer(stream, name, logger, stop);
        return new SolutionReader(tokens, network).Read();
    }
}
