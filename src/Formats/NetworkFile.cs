using MucWcsp.Celar;
using MucWcsp.Cfn;
using MucWcsp.MaxSat;
using MucWcsp.PseudoBoolean;
using MucWcsp.Spot;
using MucWcsp.Text;
using MucWcsp.Uai;
using MucWcsp.Wcsp;
using MucWcsp.Xcsp;

namespace MucWcsp;

/// <summary>Reads and writes networks. Compression and text encoding are told from the content.</summary>
public static class NetworkFile
{
    private static readonly string[] Archives = [".xz", ".gz", ".bz2"];

    /// <summary>Reads the network in a file, or in a CELAR folder.</summary>
    /// <exception cref="InputException">The file cannot be read, is not well formed, or goes past a stated limit.</exception>
    public static Network Load(string path, LoadOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (options?.Format is null or NetworkFormat.Celar && Directory.Exists(path))
        {
            CheckFit(options, NetworkFormat.Celar, path);
            return new CelarReader(options?.Objective, options?.Logger, cancellationToken).Read(path);
        }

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
        var format = options?.Format ?? FormatOf(name) ?? Guess(tokens, name);
        CheckFit(options, format, name);
        return format switch
        {
            NetworkFormat.Wcsp => new WcspReader(tokens).Read(),
            NetworkFormat.Cfn => CfnReader.Read(tokens),
            NetworkFormat.Wcnf => new WcnfReader(tokens).Read(InstanceName(name)),
            NetworkFormat.Spot => new SpotReader(tokens).Read(InstanceName(name), options?.Capacity),
            NetworkFormat.Opb => new OpbReader(tokens).Read(InstanceName(name)),
            NetworkFormat.Qpbo => new QpboReader(tokens).Read(InstanceName(name)),
            NetworkFormat.Xcsp => new XcspReader(tokens, InstanceName(name)).Read(),
            NetworkFormat.Celar => throw new InputException(name, 0, "a CELAR problem is several files; name their folder"),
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
            WcspWriter.Write(Restatement.Of(network), stream);
        else if (format == NetworkFormat.Cfn)
            CfnWriter.Write(Restatement.Of(network), stream);
        else
            throw new ArgumentOutOfRangeException(nameof(format), "Only .wcsp and .cfn can be written.");
    }

    /// <summary>A folder's name, or a file's without the extensions of its format and compression.</summary>
    internal static string InstanceName(string path)
    {
        if (Directory.Exists(path))
            return new DirectoryInfo(path).Name;
        var name = Path.GetFileName(Unpacked(path));
        return Path.GetFileNameWithoutExtension(name) is { Length: > 0 } stem && FormatOf(name) is not null ? stem : name;
    }

    internal static NetworkFormat? FormatOf(string path) =>
        FormatNamed(Path.GetExtension(Unpacked(path)).TrimStart('.')) is var format and not NetworkFormat.Celar ? format : null;

    internal static NetworkFormat? FormatNamed(string name) =>
        name.ToUpperInvariant() switch
        {
            "WCSP" => NetworkFormat.Wcsp,
            "CFN" => NetworkFormat.Cfn,
            "CNF" or "WCNF" => NetworkFormat.Wcnf,
            "UAI" => NetworkFormat.Uai,
            "LG" => NetworkFormat.Lg,
            "OPB" or "WBO" => NetworkFormat.Opb,
            "QPBO" => NetworkFormat.Qpbo,
            "XML" or "XCSP" => NetworkFormat.Xcsp,
            "SPOT" => NetworkFormat.Spot,
            "CELAR" => NetworkFormat.Celar,
            _ => null,
        };

    internal static string? EvidenceBeside(string path) =>
        new[] { path + ".evid", Unpacked(path) + ".evid", Unpacked(path) + ".EVID" }.FirstOrDefault(File.Exists);

    internal static bool IsArchive(string path) => Archives.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    internal static string Unpacked(string path) => IsArchive(path) ? Path.ChangeExtension(path, null) : path;

    /// <summary>An option of another format would be ignored, and the user would get the answer to another question.</summary>
    private static void CheckFit(LoadOptions? options, NetworkFormat format, string name)
    {
        if (options?.Evidence is not null && format is not (NetworkFormat.Uai or NetworkFormat.Lg))
            throw new InputException(options.Evidence, 0, "evidence goes only with a .uai or .LG network");
        if (options?.Capacity is { } capacity && (format != NetworkFormat.Spot || capacity < 0))
            throw new InputException(name, 0, capacity < 0 ? "the capacity is negative" : "a capacity goes only with a .spot file");
        var fits = options?.Objective switch
        {
            null => true,
            PlanObjective.Weight => format == NetworkFormat.Spot,
            var other => format == NetworkFormat.Celar && Enum.IsDefined(other.Value),
        };
        if (!fits)
            throw new InputException(name, 0, "interference, order and span go only with a CELAR folder, and weight with a .spot file");
    }

    private static NetworkFormat Guess(Tokenizer tokens, string name) =>
        tokens.PeekLine().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) switch
        {
            [['{' or '[', ..] or ['/', '/', ..], ..] => NetworkFormat.Cfn,
            [['<', ..], ..] => NetworkFormat.Xcsp,
            [['*', ..] or "min:" or "max:" or "soft:", ..] or [.., [.., ';']] => NetworkFormat.Opb,
            ["MARKOV" or "BAYES", ..] => NetworkFormat.Uai,
            [[>= '0' and <= '9', ..]] when SpotReader.Opens(tokens.Ahead()) => NetworkFormat.Spot,
            _ when CelarFolder.IsPart(name) => NetworkFormat.Celar,
            ["c" or "h", ..] or ["p", "cnf" or "wcnf", ..] or [[>= '0' and <= '9' or '-', ..], .., "0"] => NetworkFormat.Wcnf,
            [[>= '0' and <= '9' or '-', ..], [>= '0' and <= '9' or '-', ..]] => NetworkFormat.Qpbo,
            _ => NetworkFormat.Wcsp,
        };
}
