using System.CommandLine;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Output;
using MucWcsp.Proofs;

namespace MucWcsp.Cli.Commands;

internal sealed class VerifyVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly ReplanOptions _fixes;
    private readonly Argument<string> _proof = new("PROOF") { Description = "A file written by solve --proof." };
    private readonly Option<bool> _json = Options.Json();

    public VerifyVerb()
        : base("verify", "Replay a proof, or exit with 3 if it does not hold.", "verify data/figure3.wcsp figure3.proof")
    {
        _input = new NetworkInput(Command);
        Command.Add(_proof);
        _fixes = new(Command, takesStart: false);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _fixes.Fixed(args, _input.Load(args, session));
        ProofVerdict verdict;
        using (var progress = new CheckProgress(session))
            verdict = ProofChecker.Verify(network, args.GetRequiredValue(_proof), progress.Report, session.Stop);
        var (units, status) = (network.Units, verdict.Failure is null ? StatusOf(verdict) : (SolveStatus?)null);
        Facts.Print(
            args.GetValue(_json),
            new JsonObject
            {
                ["instance"] = _input.Instance(args, network),
                ["valid"] = status is not null,
                ["status"] = status is null ? null : Options.Word(status),
                ["cost"] = verdict.Cost is { } cost ? units.ToFileUnits(cost) : null,
                ["noneBetterThan"] = status is null or SolveStatus.Optimal ? null : units.ToFileUnits(verdict.LowerBound),
                ["steps"] = verdict.Steps,
                ["reason"] = verdict.Failure,
            }.WithObjective(network)
        );
        return status is null ? ExitCode.DoesNotHold : ExitCode.Ended;
    }

    private static SolveStatus StatusOf(ProofVerdict verdict) =>
        verdict.Optimum is not null ? SolveStatus.Optimal
        : verdict.Cost is not null ? SolveStatus.Feasible
        : verdict.LowerBound == verdict.Top ? SolveStatus.Infeasible
        : SolveStatus.Unknown;
}
