using System.CommandLine;

namespace MucWcsp.Cli.Commands;

/// <summary>The argument and options of a command that reads a network.</summary>
internal sealed class NetworkInput
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description =
            "A .spot, .wcsp, .cfn, .cnf, .wcnf, .uai, .LG, .opb, .wbo, .qpbo or XCSP 2.1 .xml file, plain or compressed; "
            + "a CELAR folder; - for standard input.",
    };
    private readonly Option<string> _format = Options.Choice(
        "--format",
        "The file's format, instead of the guess.",
        "wcsp",
        "cfn",
        "cnf",
        "wcnf",
        "uai",
        "lg",
        "opb",
        "wbo",
        "qpbo",
        "xcsp",
        "spot",
        "celar"
    );
    private readonly Option<string> _evidence = new("--evidence")
    {
        HelpName = "FILE",
        Description = "The evidence for a .uai or .LG file. Default: FILE.evid, if it exists.",
    };
    private readonly ProblemOptions _problem;

    public NetworkInput(Command command)
    {
        command.Add(_file);
        command.Add(_format);
        command.Add(_evidence);
        _problem = new ProblemOptions(command);
    }

    public string Path(ParseResult args) =>
        args.GetRequiredValue(_file) is { Length: > 0 } path ? path : throw new UsageException("the file's name is empty");

    /// <summary>The file's name without extensions; the network's own name for standard input.</summary>
    public string Instance(ParseResult args, Network? network) =>
        Path(args) == "-" ? network?.Name ?? "-" : NetworkFile.InstanceName(Path(args));

    public Network Load(ParseResult args, Session session, CancellationToken? stop = null)
    {
        var (path, cancel) = (Path(args), stop ?? session.Stop);
        var options = new LoadOptions
        {
            Format = NetworkFile.FormatNamed(args.GetValue(_format) ?? ""),
            Evidence = args.GetValue(_evidence),
            Capacity = _problem.Capacity(args),
            Objective = ProblemOptions.Named(_problem.Objective(args)),
            Logger = session,
        };

        // A read from a pipe can block for ever, so it runs apart from the thread that must answer a signal.
        var reading = Task.Factory.StartNew(
            () =>
                path == "-"
                    ? NetworkFile.Read(Console.OpenStandardInput(), "<stdin>", options, cancel)
                    : NetworkFile.Load(path, options, cancel),
            cancel,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return reading.WaitAsync(cancel).GetAwaiter().GetResult();
    }
}
