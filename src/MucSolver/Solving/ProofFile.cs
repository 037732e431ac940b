using System.Text;
using Microsoft.Extensions.Logging;
using MucWcsp.Backends;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Solving;

/// <summary>A solve's proof of format 2, from the refusal of options that cannot give one to the finished file.</summary>
internal static partial class ProofFile
{
    public static void CheckSupport(SolverOptions options)
    {
        if (options.Valuation != Valuation.Sum)
            throw new LimitException("a proof needs the valuation sum");
        if (options.Method == Method.Edac && options.Search == SearchStrategy.Dfs)
            throw new LimitException("a proof needs the search hbfs");
        if (options.CheckpointDirectory is not null)
            throw new LimitException("a proof cannot go on from a checkpoint, or be shared among tasks");
    }

    /// <summary>Null unless the options ask for a proof of this format.</summary>
    public static Spool? Open(SolverOptions options)
    {
        if (options.ProofPath is null || options.Method == Method.Resolution)
            return null;
        return new(options.ProofPath) { Failed = options.Logger is { } logger ? cause => LogLoss(logger, cause) : null };
    }

    /// <summary>Writes what a closed incumbent has established, or else tells it why that failed.</summary>
    public static void Write(Incumbent incumbent, Spool spool, string path)
    {
        var (head, conclusion) = (new StepWriter(), new StepWriter());
        head.Append("mucwcsp-proof 2\n"u8);
        var digest = incumbent.Tabulated is { } tables ? Digest.Of(tables) : "";
        head.Numbers(incumbent.Top, digest.Length);
        head.Append(Encoding.ASCII.GetBytes(digest));
        if (digest.Length > 0)
            conclusion.Write(Step.End);
        conclusion.Numbers(incumbent.LowerBound, incumbent.Best is null ? 0 : 1);
        if (incumbent.Best is { } best)
            conclusion.Numbers([incumbent.Cost, .. best]);
        try
        {
            AtomicFile.Write(path, stream =>
            {
                if (spool.Failure is { } cause)
                    throw new IOException(cause);
                var output = new ProofOutput(stream, spool);
                output.Write(head.First(head.Length));
                incumbent.Derivation?.WriteTo(output);
                output.Write(conclusion.First(conclusion.Length));
                output.Flush();
            });
        }
        catch (Exception error) when (Spool.CauseOf(error) is { } cause)
        {
            incumbent.ProofFailure = cause;
        }
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "the proof is lost, and the search goes on: {Cause}")]
    private static partial void LogLoss(ILogger logger, string cause);
}
