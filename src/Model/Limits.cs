namespace MucWcsp;

/// <summary>The stated limits, as listed in docs/formats.md.</summary>
internal static class Limits
{
    public const int Variables = 10_000_000;
    public const int Functions = 100_000_000;
    public const int DomainSize = 1_000_000;
    public const int IntervalSize = 1_000_000_000;
    public const long Values = 100_000_000;
    public const int TableSize = 100_000_000;
    public const int Nesting = 64;
    public const int TokenLength = 4096;
    public const long UnpackedBytes = 4L << 30;
    public const long DecompositionTuples = 30_000_000;

    /// <summary>Keeps every sum of weights, bounds and constants of one function inside 64 bits.</summary>
    public const long Parameter = 1_000_000_000_000_000;

    /// <summary>The most that the weights of one linear constraint add up to, signs aside.</summary>
    public const long WeightSum = 1000 * Parameter;
}
