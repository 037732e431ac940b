using System.CommandLine;
using MucWcsp.Cfn;

namespace MucWcsp.Cli.Commands;

internal sealed class ConvertVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly Argument<string> _output = new("OUT") { Description = "A .wcsp or .cfn file; - for standard output." };
    private readonly Option<string> _to = Options.Choice("--to", "The format to write, instead of that of OUT's extension.", "wcsp", "cfn");

    public ConvertVerb()
        : base(
            "convert",
            "Write a network as .wcsp or .cfn.",
            "convert data/figure3.wcsp figure3.cfn",
            "convert - - --format wcnf --to wcsp"
        )
    {
        _input = new NetworkInput(Command);
        Command.Add(_output);
        Command.Add(_to);
    }

    /// <summary>The format for an output path, which is checked too.</summary>
    public static NetworkFormat OutputFormat(string path, string? chosen)
    {
        if (path != "-")
            Options.Writable(path);
        var format =
            chosen is not null ? NetworkFile.FormatNamed(chosen)
            : path == "-" ? NetworkFormat.Wcsp
            : NetworkFile.FormatOf(path);
        return format is NetworkFormat.Wcsp or NetworkFormat.Cfn && !NetworkFile.IsArchive(path)
            ? format.Value
            : throw new UsageException($"{path}: only plain .wcsp and .cfn files can be written");
    }

    public static void Write(Network network, string path, NetworkFormat format)
    {
        IReadOnlyCollection<string> unportable = [];
        void WriteTo(Stream stream)
        {
            if (format == NetworkFormat.Cfn)
                unportable = CfnWriter.Write(Restatement.Of(network), stream);
            else
                NetworkFile.Write(network, stream, format);
        }

        if (path == "-")
            WriteTo(Console.OpenStandardOutput());
        else
            AtomicFile.Write(path, WriteTo);
        if (unportable.Count > 0)
            Console.Error.WriteLine(
                "note: some versions of toulbar2 refuse or misread these functions, which are too large for tables: "
                    + string.Join(' ', unportable)
            );
    }

    public override int Run(ParseResult args, Session session)
    {
        var path = args.GetRequiredValue(_output);
        var format = OutputFormat(path, args.GetValue(_to));
        var network = _input.Load(args, session);
        Write(network, path, format);
        if (network.Objective is { } objective and not PlanObjective.Weight)
            Console.Error.WriteLine($"note: the objective is {Options.Word(objective)}");
        if (format == NetworkFormat.Wcsp && network.Units is not { Decimals: 0, Offset: 0, Maximize: false } and var units)
            Console.Error.WriteLine(
                "note: .wcsp has only whole, non-negative costs; "
                    + $"a cost c there is {units.Format(0)} + c * {units.Unscale(1)} in the input's units"
            );
        return ExitCode.Ended;
    }
}
