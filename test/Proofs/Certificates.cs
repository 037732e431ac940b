using System.IO.Compression;
using MucWcsp.Backends;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Proving;
using MucWcsp.Decomposition;
using MucWcsp.Proofs;
using MucWcsp.Solving;

namespace MucWcsp.Tests;

/// <summary>Makes proofs of format 2, and holds them against the results that they belong to.</summary>
internal static class Certificates
{
    /// <summary>Solves with a proof, which must certify just what the result says.</summary>
    public static SolveResult AssertCertifies(
        Network network,
        SolverOptions options,
        string path,
        IProgress<Improvement>? progress = null,
        CancellationToken stop = default
    )
    {
        var result = Solver.Solve(network, options with { ProofPath = path }, progress, stop);
        var verdict = ProofChecker.Verify(network, path, null, CancellationToken.None);
        Assert.True(verdict.Failure is null, $"{network.Name} {options.Method}: {verdict.Failure}");
        Assert.Equal((network.Name, result.Cost, result.LowerBound), (network.Name, verdict.Cost, verdict.LowerBound));
        return result;
    }

    /// <summary>
    /// A network with the same variables, one table for each scope and no constant, as engines need it. Null if none is left.
    /// </summary>
    public static Network? ForEngines(Network original)
    {
        var tables = RandomNetworks.Tables(original);
        var builder = new NetworkBuilder(original.Name);
        Array.ForEach(tables.Sizes, size => builder.AddVariable(size));
        Array.ForEach(tables.All, function => builder.Add(function));
        return tables.Functions.Length == 0 || tables.Top == 0 ? null : builder.Build(tables.Top);
    }

    /// <summary>Has <paramref name="search"/> work on the whole network as one part, with no preprocessing, and writes its proof.</summary>
    public static long Prove(Network network, string path, bool startsGreedily, Action<Subproblem> search)
    {
        using var spool = new Spool(path);
        using var incumbent = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, default) { Proof = spool };
        var tables = incumbent.Tabulated = Tabulator.Unrounded(network, network.UpperBound).Network;
        using var part = new Subproblem(tables, new Statistics(), null, default) { Proof = spool };
        if (startsGreedily)
            part.Offer(GreedyStart.Assignment(tables, default), GreedyStart.Name);
        part.Run(() => search(part));
        if (part.Best is { } best)
            incumbent.Offer(best, "test");
        incumbent.RaiseLowerBound(part.LowerBound, "test", part.Derivation);
        ProofFile.Write(incumbent, spool, path);
        return part.LowerBound;
    }

    /// <summary>The bytes of each step of a proof, found by feeding the checker one byte at a time.</summary>
    public static List<byte[]> Steps(Network network, string path)
    {
        using var content = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        content.ReadExactly(new byte[StepChecker.FirstLine.Length]);
        List<(long Step, byte Byte)> read = [];
        StepReader? reader = null;
        reader = new(buffer =>
        {
            var count = content.Read(buffer, 0, 1);
            read.AddRange(buffer[..count].Select(next => (reader!.Steps, next)));
            return count;
        });
        Assert.Null(StepChecker.Verify(network, reader, path, default).Failure);

        // The conclusion was read as if it belonged to the last step, which is the end of the whole.
        var steps = read.Where(next => next.Step > 0).GroupBy(next => next.Step, next => next.Byte).SkipLast(1);
        return [.. steps.Select(bytes => bytes.ToArray()), [(byte)Step.End]];
    }
}
