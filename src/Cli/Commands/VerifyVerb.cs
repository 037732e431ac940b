using System.CommandLine;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Output;
using MucWcsp.Proofs;

namespace MucWcsp.Cli.Commands;

internal sealed class VerifyVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly Argument<string> _proof = new("PROOF") { Description = "A file written by solve --method resolution --proof." };
    private readonly Option<bool> _json = Options.Json();

    public VerifyVerb()
        : base("verify", "Replay a proof, or exit with 3 if it does not hold.", "verify data/figure3.wcsp figure3.proof")
    {
        _input = new NetworkInput(Command);
        Command.Add(_proof);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _input.Load(args, session);
        var (optimum, bound, steps, failure) = ProofChecker.Verify(network, args.GetRequiredValue(_proof), session.Stop);
        Facts.Print(
            args.GetValue(_json),
            new JsonObject
            {
                ["instance"] = _input.Instance(args, network),
                ["valid"] = failure is null,
                ["status"] = failure is not null ? null : Options.Word(optimum is null ? SolveStatus.Infeasible : SolveStatus.Optimal),
                ["cost"] = optimum is { } cost ? network.Units.ToFileUnits(cost) : null,
                ["noneBetterThan"] = failure is null && optimum is null ? network.Units.ToFileUnits(bound) : null,
                ["steps"] = steps,
                ["reason"] = failure,
            }.WithObjective(network)
        );
        return failure is null ? ExitCode.Ended : ExitCode.DoesNotHold;
    }
}
