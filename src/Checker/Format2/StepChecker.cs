using System.Text;
using MucWcsp.Decomposition;
using MucWcsp.Tables;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>Replays a proof of format 2: its head, the block of the whole network, and its conclusion.</summary>
internal static class StepChecker
{
    public static ReadOnlySpan<byte> FirstLine => "mucwcsp-proof 2\n"u8;

    public static ProofVerdict Verify(Network network, StepReader reader, string path, CancellationToken stop)
    {
        var (top, isInSteps) = (0L, false);
        try
        {
            top = reader.Natural();
            var digest = Encoding.ASCII.GetString(reader.List(() => (byte)reader.Index(128)));
            Require(top <= network.UpperBound, "the proof is for another network");

            // A solve that ended before it had the tables has no digest and no steps. No cost is negative, so it has still proved zero.
            long proved = 0;
            if (digest.Length > 0)
            {
                var tables = Tabulator.Unrounded(network, top, stop).Network;
                Require(Digest.Of(tables) == digest, "the proof is for another network");
                isInSteps = true;
                (proved, isInSteps) = (Block.Prove(ProblemOf(tables), reader, 0, stop), false);
            }

            var claim = reader.Natural();
            Require(claim <= proved, $"the steps prove the lower bound {proved}, not {claim}");
            var cost = reader.Index(2) == 1 ? reader.Natural() : (long?)null;
            if (cost is not null)
                Require(network.Evaluate(Array.ConvertAll(network.Sizes, reader.Index)) == cost, $"the solution does not cost {cost}");
            Require(!(cost >= top), "the solution does not beat the upper bound");
            Require(reader.AtEnd, "something follows the conclusion");
            return new(cost, claim, top, reader.Steps, null);
        }
        catch (Exception error) when (error is StepException or OverflowException or OutOfMemoryException)
        {
            var place = isInSteps ? $"step {reader.Steps} ({reader.Rule.ToString().ToLowerInvariant()}): " : "";
            return new(null, 0, top, reader.Steps, $"{path}: {place}{(error is StepException ? error.Message : "a number is too large")}");
        }
    }

    private static Problem ProblemOf(TableNetwork network)
    {
        var (unary, constant, functions) = (new long[]?[network.Sizes.Length], 0L, new List<Function>());
        foreach (var function in network.Functions)
        {
            if (function.Variables.Length > 1)
                functions.Add(new(function.Variables, function.Table));
            else if (function.Variables is [var x])
                unary[x] = [.. function.Table.AllCosts().Select((cost, a) => Cost.Add(cost, unary[x]?[a] ?? 0))];
            else
                constant = Cost.Add(constant, function.CostOf([]));
        }

        functions.AddRange(network.Linears.Select(linear => new Function(linear.Variables, null, linear.Uses, linear.Capacity)));
        return new(network.Sizes, unary, [.. functions], constant, network.Top);
    }
}
