using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>One copy of an engine in the portfolio, and the time that it has had.</summary>
internal sealed class Arm(Entry entry, IBounds bounds, EngineContext? context = null, int copy = 0)
{
    // An engine that has found nothing for this long, and as long again as it took to get there, has half its weight.
    private const double Patience = 1.5e9;
    private const double LeastShareWhenStuck = 0.15;

    // The engine that raised the lower bound last is the likeliest to do so again.
    private const double BonusOfProver = 1.5;
    private const int SeedsPerCopy = 1000;

    private IEngine? _engine;
    private int _reformulations;
    private long _slice = entry.Slice;
    private long _spent;
    private long _spentAtLastSolution;

    public Entry Entry => entry;

    public IBounds Bounds => bounds;

    public bool IsBusy { get; set; }

    public bool IsRetired { get; set; }

    /// <summary>The ticks used so far, over the weight. The arm that is least far along early in its next slice goes next.</summary>
    public double Progress { get; set; }

    public double Due => Progress + (((_engine is null ? entry.SetUp : 0) + (_slice / 10.0)) / Weight);

    private double Weight =>
        entry.Weight
        * (entry.FollowsReformulations && !entry.IsPrimal && context is { Reformulations: > 0, IsSmall: false } ? 4 : 1)
        * (
            entry.IsPrimal ? Math.Max(LeastShareWhenStuck, (Patience + _spentAtLastSolution) / (Patience + _spent))
            : bounds is Subproblem { Prover: var prover } && prover == entry.Name ? BonusOfProver
            : 1
        );

    public void Run()
    {
        if (_engine is null)
            Progress += entry.SetUp / Weight;
        if (entry.FollowsReformulations && context?.Reformulations is { } count && count != _reformulations)
            (_engine, _reformulations, _spent, _spentAtLastSolution) = (null, count, 0, 0);
        var before = bounds.Cost;
        var used = (_engine ??= entry.Create((context?.Seed ?? 0) + (SeedsPerCopy * copy)))?.Run(_slice) ?? 0;
        _spent += used;
        if (bounds.Cost < before)
            _spentAtLastSolution = _spent;
        Progress += Math.Max(used, _slice / 10) / Weight;
        _slice = (long)Math.Min(_slice * entry.Growth, 1e15);
        IsRetired |= _engine is null || _engine.IsExhausted;
    }
}
