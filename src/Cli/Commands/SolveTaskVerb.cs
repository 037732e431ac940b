using System.CommandLine;

namespace MucWcsp.Cli.Commands;

/// <summary>
/// What a task of a shared solve runs: its submitter's command line, in the same folder, so that both pose the same problem.
/// </summary>
internal sealed class SolveTaskVerb : Verb
{
    public const string Name = "solve-task";

    private readonly Argument<string> _exchange = new("DIR");

    public SolveTaskVerb()
        : base(Name, "Search subproblems of a shared solve.")
    {
        Command.Hidden = true;
        Array.ForEach<Argument>([_exchange, new Argument<int>("INDEX")], Command.Add);
    }

    public static void WriteCommand(string exchange) =>
        AtomicFile.WriteText(
            CommandFile(exchange),
            string.Join('\0', [Environment.CurrentDirectory, .. Environment.GetCommandLineArgs()[1..]])
        );

    public override int Run(ParseResult args, Session session)
    {
        var exchange = args.GetRequiredValue(_exchange);
        var words = File.ReadAllText(CommandFile(exchange)).Split('\0');
        var options = 1 + Array.IndexOf(words, "solve");
        Environment.CurrentDirectory = words[0];
        return App.Run([.. words[1..options], SharingOptions.TaskName, exchange, .. words[options..]]);
    }

    private static string CommandFile(string exchange) => Path.Combine(exchange, "command");
}
