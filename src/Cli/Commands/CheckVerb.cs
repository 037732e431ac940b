using System.CommandLine;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Output;

namespace MucWcsp.Cli.Commands;

internal sealed class CheckVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly Argument<string> _solution = new("SOLUTION")
    {
        Description = "A .csv plan, or a .sol file with a value for each variable; - for standard input.",
    };
    private readonly Option<string> _valuation = Options.Choice("--valuation", "How costs combine. Default: sum.", typeof(Valuation));
    private readonly Option<bool> _json = Options.Json();

    public CheckVerb()
        : base("check", "Give the cost of a solution, or exit with 3 if it is forbidden.", "check data/day.spot plan.csv")
    {
        _input = new NetworkInput(Command);
        Command.Add(_solution);
        Command.Add(_valuation);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _input.Load(args, session);
        var assignment = SolutionInput.Load(args.GetRequiredValue(_solution), network, session);
        var valuation = args.Chosen(_valuation, Valuation.Sum);
        Methods.MethodTable.CheckSupport(network, new SolverOptions { Valuation = valuation });
        var cost = valuation == Valuation.Sum ? network.Evaluate(assignment) : Valuations.CostProfile.Of(network, assignment).Worst;
        var reason = cost == Cost.Forbidden ? Plain.WhyForbidden(network, assignment) : null;
        var facts = new JsonObject
        {
            ["instance"] = _input.Instance(args, network),
            ["valid"] = reason is null,
            ["cost"] = reason is null ? network.Units.ToFileUnits(cost) : null,
            ["reason"] = reason,
        };
        FieldWords.AddSummary(facts, network, assignment, args.GetValue(_json));
        Facts.Print(args.GetValue(_json), facts.WithObjective(network));
        return reason is null ? ExitCode.Ended : ExitCode.DoesNotHold;
    }
}
