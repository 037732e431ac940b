using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;

namespace MucWcsp.Cli.Comparison;

/// <summary>
/// A file that toulbar2 reads as the same network as we do. Our readers take much that it refuses or misreads, so it gets the
/// user's text only where that is a header and whole numbers, and otherwise the network written anew.
/// </summary>
internal sealed partial record Toulbar2Input(Network Network, string Path, bool HasFileUnits)
{
    private static readonly SearchValues<byte> Numbers = SearchValues.Create("0123456789- \t\r\n"u8);

    public static Toulbar2Input Prepare(string original, LoadOptions options, string copy, CancellationToken stop)
    {
        // Reading first also keeps toulbar2 from answering for a damaged file.
        var doubts = new Doubts();
        var network = NetworkFile.Load(original, options with { Logger = doubts }, stop);
        var format = NetworkFile.FormatOf(copy);
        if (!doubts.Any && network.Units.Offset == 0 && IsPlain(copy, format))
            return new(network, copy, HasFileUnits: true);

        // A .cfn keeps its units, which options such as -agap speak in. Energies become our own whole costs, because toulbar2
        // would round them otherwise, and its optimum could then miss ours in the last digit.
        var isCfn = format == NetworkFormat.Cfn;
        var path = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(copy)!, isCfn ? "written.cfn" : "written.wcsp");
        NetworkFile.Save(network, path, isCfn ? NetworkFormat.Cfn : NetworkFormat.Wcsp);
        return new(network, path, HasFileUnits: isCfn);
    }

    /// <summary>A number that toulbar2 prints, in the units of the user's file.</summary>
    public decimal ToFileUnits(decimal printed) => HasFileUnits ? printed : Network.Units.Unscale(printed + Network.Units.Offset);

    private static bool IsPlain(string path, NetworkFormat? format)
    {
        var header = format switch
        {
            NetworkFormat.Wcsp => WcspHeader(),
            NetworkFormat.Wcnf => WcnfHeader(),
            _ => null,
        };
        if (header is null)
            return false;
        using var file = File.OpenRead(path);
        var buffer = new byte[1 << 16];
        var start = Encoding.Latin1.GetString(buffer, 0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        if (header.Match(start) is not { Success: true } match)
            return false;
        file.Position = match.Length;
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            if (buffer.AsSpan(0, count).ContainsAnyExcept(Numbers))
                return false;
        }

        return true;
    }

    // Seventeen digits stay below toulbar2's largest cost.
    [GeneratedRegex(@"\A[!-~-[#]]+([ \t]+[0-9]{1,17}){4}[ \t]*\r?\n")]
    private static partial Regex WcspHeader();

    [GeneratedRegex(@"\A(c( [^\r\n]*)?\r?\n)*p (cnf( +[0-9]+){2}|wcnf( +[0-9]{1,17}){3}) *\r?\n")]
    private static partial Regex WcnfHeader();

    /// <summary>Notes whether the reader warned of anything.</summary>
    private sealed class Doubts : ILogger
    {
        public bool Any { get; private set; }

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Any |= IsEnabled(logLevel);
    }
}
