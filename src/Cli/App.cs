using System.CommandLine;
using MucWcsp.Cli.Commands;
using MucWcsp.Cli.Output;

namespace MucWcsp.Cli;

/// <summary>Parses the command line, runs the command, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args)
    {
        // A solve may take a few milliseconds in all, so it does not wait for the other commands to be described.
        var verbs = args is ["solve", ..] ? [new SolveVerb()] : AllVerbs();
        var root = new RootCommand("MucWcsp solves weighted constraint satisfaction problems.") { Session.Verbose };
        foreach (var verb in verbs)
            root.Add(verb.Command);
        Examples.AddToHelp(root, verbs);
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var command = parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ";
            return Fail(
                ExitCode.BadInput,
                $"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} See 'mucwcsp {command}--help'."
            );
        }

        if (parsed.Action is not null)
            return parsed.Invoke();
        using var session = new Session(parsed.GetValue(Session.Verbose));
        try
        {
            var code = verbs.First(verb => verb.Command == parsed.CommandResult.Command).Run(parsed, session);
            return session.HasOwnExitCodes ? code : session.SignalExitCode ?? code;
        }
        catch (OperationCanceledException) when (session.SignalExitCode is { } code)
        {
            return code;
        }
        catch (Exception error)
            when (error is InputException or LimitException or UsageException or IOException or UnauthorizedAccessException)
        {
            return Fail(ExitCode.BadInput, error.Message);
        }
        catch (Exception error)
        {
            if (session.IsVerbose)
                Console.Error.WriteLine(error);
            return Fail(ExitCode.OurFault, $"a fault in MucWcsp: {error.Message} (-v shows where)");
        }
    }

    private static Verb[] AllVerbs() =>
        [
            new SolveVerb(),
            new CheckVerb(),
            new InfoVerb(),
            new ExplainVerb(),
            new CompareVerb(),
            new ConvertVerb(),
            new GenerateVerb(),
            new VerifyVerb(),
            new RunVerb(),
            new SolveTaskVerb(),
        ];

    private static int Fail(int code, string message)
    {
        Console.Error.WriteLine($"error: {Plain.Text(message)}");
        return code;
    }
}
