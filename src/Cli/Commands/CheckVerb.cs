using System.CommandLine;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Output;

namespace MucWcsp.Cli.Commands;

internal sealed class CheckVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly Argument<string> _solution = new("SOLUTION")
    {
        Description = "A .sol file: a value for each variable, by index or name; - for standard input.",
    };
    private readonly Option<string> _valuation = Options.Choice("--valuation", "How costs combine. Default: sum.", typeof(Valuation));
    private readonly Option<bool> _json = Options.Json();

    public CheckVerb()
        : base("check", "Give the cost of a solution, or exit with 3 if it is forbidden.", "check data/celar-like.wcsp best.sol")
    {
        _input = new NetworkInput(Command);
        Command.Add(_solution);
        Command.Add(_valuation);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _input.Load(args, session);
        var path = args.GetRequiredValue(_solution);
        using var solution = path == "-" ? Console.OpenStandardInput() : Text.InputStream.OpenFile(path);

        // A read from a pipe can block for ever, so it runs apart from the thread that must answer a signal.
        var assignment = Task.Run(() => SolutionFile.Read(solution, path == "-" ? "<stdin>" : path, network, session, session.Stop))
            .WaitAsync(session.Stop)
            .GetAwaiter()
            .GetResult();
        var valuation = args.Chosen(_valuation, Valuation.Sum);
        Methods.MethodTable.CheckSupport(network, new SolverOptions { Valuation = valuation });
        var cost = valuation == Valuation.Sum ? network.Evaluate(assignment) : Valuations.CostProfile.Of(network, assignment).Worst;
        var reason = cost == Cost.Forbidden ? Plain.WhyForbidden(network, assignment) : null;
        Facts.Print(
            args.GetValue(_json),
            new JsonObject
            {
                ["instance"] = _input.Instance(args, network),
                ["valid"] = reason is null,
                ["cost"] = reason is null ? network.Units.ToFileUnits(cost) : null,
                ["reason"] = reason,
            }.WithObjective(network)
        );
        return reason is null ? ExitCode.Ended : ExitCode.DoesNotHold;
    }
}
