using System.CommandLine;
using MucWcsp.Cli.Output;
using MucWcsp.Solving;

namespace MucWcsp.Cli.Commands;

/// <summary>The options that change a problem that was solved before: values to impose, and the old solution to begin from.</summary>
internal sealed class ReplanOptions
{
    private readonly Option<string[]> _fixes = new("--fix")
    {
        HelpName = "NAME=VALUE",
        Description = "Impose a value; repeatable. Without names, variables are x0, x1, ... and values are indexes.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _start = new("--start")
    {
        HelpName = "SOLUTION",
        Description = "Begin from this .csv plan or .sol file, which may be partial or break constraints.",
    };

    public ReplanOptions(Command command, bool takesStart = true)
    {
        if (takesStart)
            command.Add(_start);
        command.Add(_fixes);
    }

    public Network Fixed(ParseResult args, Network network) =>
        args.GetValue(_fixes) is [_, ..] fixes ? network.WithFixes([.. fixes.Select(fix => Parse(fix, network)).Distinct()]) : network;

    /// <summary>The options with the start. Its warning is given here, where functions are known in their field's words.</summary>
    public SolverOptions WithStart(ParseResult args, SolverOptions options, Network network, Session session, CancellationToken stop)
    {
        if (args.GetValue(_start) is not { } path)
            return options;
        var start = SolutionInput.LoadStart(path, network, session, stop);
        if (GivenStart.Warning(network, start, options.Valuation, f => Plain.Function(network, f)) is { } warning)
            Console.Error.WriteLine($"warning: {Plain.Text(warning)}");
        return options with { Start = start, WarnsOfStart = false };
    }

    private static (int Variable, int Value) Parse(string fix, Network network)
    {
        // Both kinds of name can hold an equals sign.
        var signs = Enumerable.Range(0, fix.Length).Where(i => fix[i] == '=').ToList();
        if (signs.Count == 0)
            throw new UsageException($"--fix takes NAME=VALUE, not '{fix}'");
        var sign = signs.LastOrDefault(i => signs.Count > 1 && network.Variables.Any(x => x.Name == fix[..i]), signs[0]);
        try
        {
            return NameLookup.Find(network, fix[..sign], fix[(sign + 1)..]);
        }
        catch (ArgumentException error)
        {
            throw new UsageException($"--fix {fix}: {error.Message}");
        }
    }
}
