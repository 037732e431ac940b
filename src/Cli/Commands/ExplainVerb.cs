using System.CommandLine;
using MucWcsp.Cli.Output;
using MucWcsp.Explanations;

namespace MucWcsp.Cli.Commands;

internal sealed class ExplainVerb : Verb
{
    private const double DefaultSeconds = 60;

    /// <summary>Why a frequency is needed can be as hard as the problem itself, and a planner should not wait for that.</summary>
    private const double DefaultReasonSeconds = 10;

    private readonly NetworkInput _input;
    private readonly ReplanOptions _replan;
    private readonly Option<string> _solution = new("--solution")
    {
        HelpName = "FILE",
        Description = "The .csv plan or .sol file to explain. Default: the best that is found.",
    };
    private readonly Option<double?> _timeLimit = Options.TimeLimit(
        $"The time for finding a solution, or that there is none. Default: {DefaultSeconds}."
    );
    private readonly Option<double?> _reasonTime = Options.Number(
        "--reason-time",
        "SECONDS",
        $"The time for finding why costs are paid. Default: {DefaultReasonSeconds} for SPOT5 and CELAR, else no limit.",
        0,
        1e9
    );
    private readonly Option<bool> _json = Options.Json();

    public ExplainVerb()
        : base(
            "explain",
            "Show why there is no solution, or why each paid cost is paid.",
            "explain data/day.spot --solution plan.csv",
            "explain data/figure3.wcsp",
            "explain data/celar-like.wcsp --solution best.sol --json"
        )
    {
        _input = new NetworkInput(Command);
        _replan = new ReplanOptions(Command);
        Command.Add(_solution);
        Command.Add(_timeLimit);
        Command.Add(_reasonTime);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _replan.Fixed(args, _input.Load(args, session));
        var path = args.GetValue(_solution);
        var given = path is null ? null : SolutionInput.Load(path, network, session);
        if (given is not null && network.Evaluate(given) == Cost.Forbidden)
            throw new InputException(path!, 0, $"this is no solution: {Plain.WhyForbidden(network, given)}");
        var options = new SolverOptions
        {
            TimeLimit = TimeSpan.FromSeconds(args.GetValue(_timeLimit) ?? DefaultSeconds),
            Threads = 1,
            Logger = session,
        };
        options = _replan.WithStart(args, options, network, session, session.Stop);
        var seconds = args.GetValue(_reasonTime) ?? (network.Problem is null ? null : DefaultReasonSeconds);
        var explainer = new Explainer(network, options, session.Stop) { ReasonTime = seconds * TimeSpan.FromSeconds(1) };
        var printer = new ExplanationPrinter(_input.Instance(args, network), network, explainer.Explain(given));
        if (args.GetValue(_json))
            Facts.Print(asJson: true, printer.Json().WithObjective(network));
        else
            Facts.PrintLines(printer.Lines());
        return ExitCode.Ended;
    }
}
