namespace MucWcsp.Backends.Proving;

/// <summary>
/// The steps behind a lower bound. Engines log apart, and only the best derivation of each part is put into the proof at the end. It may
/// still grow after it was handed over, but never proves less for that.
/// </summary>
internal interface IDerivation
{
    void WriteTo(ProofOutput output);
}

internal static class Derivation
{
    /// <summary>The first of the steps opens a block, and this ends it.</summary>
    public static IDerivation Block(params IDerivation?[] steps) => new Sequence(() => steps, IsBlock: true);

    /// <summary>The block of a log, inside the one that <paramref name="origin"/> opens if there is one.</summary>
    public static IDerivation Within(IDerivation? origin, ProofLog log) => origin is null ? Block(log) : Block(origin, Block(log));

    public static IDerivation Of(params IDerivation?[] steps) => new Sequence(() => steps, IsBlock: false);

    /// <summary>Steps that are asked for only when the proof is written.</summary>
    public static IDerivation Later(Func<IEnumerable<IDerivation?>> steps) => new Sequence(steps, IsBlock: false);

    private sealed record Sequence(Func<IEnumerable<IDerivation?>> Steps, bool IsBlock) : IDerivation
    {
        public void WriteTo(ProofOutput output)
        {
            foreach (var step in Steps())
                step?.WriteTo(output);
            if (IsBlock)
                output.Write([(byte)Step.End]);
        }
    }
}
