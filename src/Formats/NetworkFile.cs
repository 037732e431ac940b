using MucWcsp.Cfn;
using MucWcsp.MaxSat;
using MucWcsp.Text;
using MucWcsp.Uai;
using MucWcsp.Wcsp;

namespace MucWcsp;

/// <summary>Reads and writes networks. Compression and text encoding are told from the content.</summary>
public static class NetworkFile
{
    private static readonly string[] Archives = [".xz", ".gz", ".bz2"];

    /// <summary>Reads the network in a file.</summary>
    /// <exception cref="InputException">The file cannot be read, is not well formed, or goes past a stated limit.</exception>
    public static Network Load(string path, LoadOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var stream = InputStream.OpenFile(path);
        return Read(stream, path, options, cancellationToken);
    }

    /// <summary>Reads a network from a stream, which stays open. <paramref name="name"/> stands for the file's path.</summary>
    /// <exception cref="InputException">The content is not well formed, or goes past a stated limit.</exception>
    public static Network Read(Stream stream, string name, LoadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        using var tokens = new Tokenizer(stream, name, options?.Logger, cancellationToken);
        var format = options?.Format ?? FormatOf(name) ?? Guess(tokens);
        if (options?.Evidence is not null && format is not (NetworkFormat.Uai or NetworkFormat.Lg))
            throw new InputException(options.Evidence, 0, "evidence goes only with a .uai or .LG network");
        return format switch
        {
            NetworkFormat.Wcsp => new WcspReader(tokens).Read(),
            NetworkFormat.Cfn => CfnReader.Read(tokens),
            NetworkFormat.Wcnf => new WcnfReader(tokens).Read(InstanceName(name)),
            _ => new UaiReader(tokens, format == NetworkFormat.Lg).Read(InstanceName(name), options?.Evidence ?? EvidenceBeside(name)),
        };
    }

    /// <summary>Writes a network as .wcsp or .cfn, under a temporary name that is then renamed.</summary>
    public static void Save(Network network, string path, NetworkFormat format) =>
        AtomicFile.Write(path, stream => Write(network, stream, format));

    /// <summary>Writes a network as .wcsp or .cfn to a stream, which stays open.</summary>
    public static void Write(Network network, Stream stream, NetworkFormat format)
    {
        ArgumentNullException.ThrowIfNull(network);
        if (format == NetworkFormat.Wcsp)
            WcspWriter.Write(network, stream);
        else if (format == NetworkFormat.Cfn)
            CfnWriter.Write(network, stream);
        else
            throw new ArgumentOutOfRangeException(nameof(format), "Only .wcsp and .cfn can be written.");
    }

    /// <summary>The file's name without the extensions of its format and compression.</summary>
    internal static string InstanceName(string path)
    {
        var name = Path.GetFileName(Unpacked(path));
        return Path.GetFileNameWithoutExtension(name) is { Length: > 0 } stem && FormatOf(name) is not null ? stem : name;
    }

    internal static NetworkFormat? FormatOf(string path) => FormatNamed(Path.GetExtension(Unpacked(path)).TrimStart('.'));

    internal static NetworkFormat? FormatNamed(string name) =>
        name.ToUpperInvariant() switch
        {
            "WCSP" => NetworkFormat.Wcsp,
            "CFN" => NetworkFormat.Cfn,
            "CNF" or "WCNF" => NetworkFormat.Wcnf,
            "UAI" => NetworkFormat.Uai,
            "LG" => NetworkFormat.Lg,
            _ => null,
        };

    internal static string? EvidenceBeside(string path) =>
        new[] { path + ".evid", Unpacked(path) + ".evid", Unpacked(path) + ".EVID" }.FirstOrDefault(File.Exists);

    internal static bool IsArchive(string path) => Archives.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    private static string Unpacked(string path) => IsArchive(path) ? Path.ChangeExtension(path, null) : path;

    private static NetworkFormat Guess(Tokenizer tokens) =>
        tokens.PeekLine().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) switch
        {
            [['{' or '[', ..] or ['/', '/', ..], ..] => NetworkFormat.Cfn,
            ["MARKOV" or "BAYES", ..] => NetworkFormat.Uai,
            ["c" or "h", ..] or ["p", "cnf" or "wcnf", ..] or [[>= '0' and <= '9' or '-', ..], .., "0"] => NetworkFormat.Wcnf,
            _ => NetworkFormat.Wcsp,
        };
}
