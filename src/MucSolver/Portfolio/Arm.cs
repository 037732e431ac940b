using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>One copy of an engine in the portfolio, and what it has made of its time.</summary>
internal sealed class Arm(Entry entry, IBounds bounds, EngineContext? context = null, int copy = 0)
{
    // Slices grow with an engine's time, from where switching costs little to where the other threads need not wait long.
    private const long ShortestSlice = 1_000_000;
    private const long LongestSlice = 20_000_000;
    private const int SlicesPerDoubling = 4;
    private const int GrowthOfFreshStarts = 3;
    private const int SeedsPerCopy = 1000;

    private Outlook _outlook = new();
    private IEngine? _engine;
    private int _reformulations;
    private double? _ownGuess;
    private long? _waitsAt;
    private (long Cost, long Count, long Total) _confirmed;

    public Entry Entry => entry;

    public string Name => $"{entry.Name} {copy}";

    public IBounds Bounds => bounds;

    public bool IsBusy { get; set; }

    public bool IsRetired { get; set; }

    public bool CanRun => bounds.Cost != _waitsAt && (entry is not { Role: Role.Improver, NeedsSolution: true } || bounds.Best is not null);

    /// <summary>Its present share of the time.</summary>
    public double Share { get; set; }

    /// <summary>The ticks that its shares have earned and it has not used.</summary>
    public double Credit { get; set; }

    public long Spent { get; private set; }

    public long SpentAtLastSolution { get; private set; }

    /// <summary>How often the engine has come to the best cost again since that last fell.</summary>
    public long Confirmations => _confirmed.Cost == bounds.Cost ? _confirmed.Count : 0;

    /// <summary>Whether a preparer's estimate was above the proved bound after its last turn.</summary>
    public bool IsAhead { get; private set; }

    /// <summary>What must be earned before its next turn.</summary>
    public double Price => (_engine is null || IsOutdated ? entry.SetUp : 0) + (Slice / (entry.FirstSlice is null ? 2.0 : 4.0));

    private long Slice =>
        entry.FirstSlice is { } first
            ? Math.Max(first, (GrowthOfFreshStarts - 1) * Spent)
            : Math.Clamp(Spent / SlicesPerDoubling, ShortestSlice, LongestSlice);

    private bool IsOutdated => entry.FollowsReformulations && context is not null && context.Reformulations != _reformulations;

    /// <summary>Null before the engine has had a turn on the present costs.</summary>
    public double? TicksLeft(long floor) =>
        IsOutdated || !_outlook.IsKnown ? null : Math.Min(_ownGuess ?? double.MaxValue, _outlook.TicksLeft(floor, bounds.Cost));

    /// <summary>Gives the engine one slice, and returns the ticks that it took. <see cref="Review"/> must follow.</summary>
    public long Run()
    {
        var setUp = _engine is null || IsOutdated ? entry.SetUp : 0;
        if (IsOutdated)
            (_engine, _reformulations, _outlook, Spent, SpentAtLastSolution) = (null, context!.Reformulations, new(), 0, 0);
        var before = bounds.Cost;
        var used = (_engine ??= entry.Create((context?.Seed ?? 0) + (SeedsPerCopy * copy)))?.Run(Slice) ?? 0;
        (Spent, _waitsAt) = (Spent + used, _engine is { IsWaiting: true } ? before : null);
        if (bounds.Cost < before)
            SpentAtLastSolution = Spent;
        return setUp + Math.Max(used, ShortestSlice / 10);
    }

    /// <summary>A running slice is charged in advance, or one that outlasts every run would be started again for ever.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.Put(_reformulations, Spent, SpentAtLastSolution, (long)Credit - (IsBusy ? Slice : 0));
        writer.Write(_ownGuess ?? double.NaN);
        _outlook.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        (_reformulations, Spent, SpentAtLastSolution, Credit) = (reader.Int(), reader.Long(), reader.Long(), reader.Long());
        _ownGuess = reader.ReadDouble() is var guess and not double.NaN ? guess : null;
        _outlook.Restore(reader);
        _reformulations = Math.Min(_reformulations, context?.Reformulations ?? 0);
    }

    public void Review()
    {
        IsRetired |= _engine is null || _engine.IsExhausted;
        if (IsRetired)
            return;
        (_ownGuess, IsAhead) = (_engine!.TicksLeft, _engine.LowerBound > bounds.LowerBound);
        var fresh = _confirmed.Cost == bounds.Cost ? _engine.Confirmations - _confirmed.Total : 0;
        _confirmed = (bounds.Cost, Confirmations + fresh, _engine.Confirmations);
        _outlook.Record(Spent, _engine.LowerBound);
    }
}
