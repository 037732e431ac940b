using MucWcsp.Compression;
using MucWcsp.Text;

namespace MucWcsp.Proofs;

/// <summary>
/// What a proof shows: that nothing costs less than the lower bound, which is at most the top, and the cost of its solution if it has one.
/// Or else where it fails.
/// </summary>
internal sealed record ProofVerdict(long? Cost, long LowerBound, long Top, long Steps, string? Failure)
{
    public long? Optimum => Cost == LowerBound ? Cost : null;
}

/// <summary>Replays a proof (docs/proofs.md). It shares the model and the readers with the solver, and nothing else.</summary>
internal static class ProofChecker
{
    /// <summary><paramref name="progress"/> hears now and then what share of the file is read, if its length is known.</summary>
    /// <exception cref="InputException">The file is not a well-formed proof.</exception>
    public static ProofVerdict Verify(Network network, string path, Action<double?>? progress = null, CancellationToken stop = default)
    {
        using var file = InputStream.OpenFile(path);
        using var unpacked = Unpacking(path, () => Archive.Unpack(new Lookahead(file, stop), NetworkFile.IsArchive(path), _ => { }));
        using var content = new Lookahead(unpacked, stop);
        if (!Unpacking(path, () => content.Peek(StepChecker.FirstLine.Length).StartsWith(StepChecker.FirstLine)))
            return ResolutionChecker.Verify(network, content, path, stop);
        content.Skip(StepChecker.FirstLine.Length);
        int Read(byte[] buffer)
        {
            progress?.Invoke(file.CanSeek ? file.Position / (double)file.Length : null);
            return Unpacking(path, () => content.Read(buffer));
        }

        return StepChecker.Verify(network, new StepReader(Read), path, stop);
    }

    /// <summary>The decompressors throw many kinds of exception at damaged data.</summary>
    private static T Unpacking<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new InputException(path, 0, $"the file is cut off, damaged or unreadable ({error.Message.TrimEnd('.')})");
        }
    }
}
