namespace MucWcsp.Backends;

internal enum Counter
{
    Fronts,
    Mucs,
    CpSatCalls,
    ScreenCalls,
    Nodes,
    Backtracks,
    Neighbourhoods,
    Resolutions,
}

/// <summary>The counters of one solve, shared by its threads.</summary>
internal sealed class Statistics
{
    private readonly long[] _counts = new long[Enum.GetValues<Counter>().Length];

    public long this[Counter counter] => Interlocked.Read(ref _counts[(int)counter]);

    public void Add(Counter counter, long amount = 1) => Interlocked.Add(ref _counts[(int)counter], amount);
}
