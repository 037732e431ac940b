using System.CommandLine;
using MucWcsp.Problems;

namespace MucWcsp.Cli.Commands;

/// <summary>The options that say which SPOT5 or CELAR problem a file poses.</summary>
internal sealed class ProblemOptions
{
    public const string CapacityName = "--capacity";
    public const string ObjectiveName = "--objective";

    private readonly Option<decimal?> _capacity = Options.Number(
        CapacityName,
        "C",
        "For a .spot file: the recorder's capacity, instead of the file's.",
        0,
        SpotProblem.Amount(Limits.Parameter)
    );
    private readonly Option<string> _objective = ObjectiveOption("For a CELAR folder: what to minimise. Default: what its files imply.");

    public ProblemOptions(Command command)
    {
        command.Add(_capacity);
        command.Add(_objective);
    }

    public static Option<string> ObjectiveOption(string description) =>
        Options.Choice(ObjectiveName, description, "interference", "order", "span");

    public static PlanObjective? Named(string? word) => word is null ? null : Enum.Parse<PlanObjective>(word, ignoreCase: true);

    public decimal? Capacity(ParseResult args) => args.GetValue(_capacity);

    public string? Objective(ParseResult args) => args.GetValue(_objective);
}
