using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>An engine in the portfolio, and its claim on time. The engine is made at its first turn; null withdraws it.</summary>
internal sealed class Arm(string name, IBounds bounds, double weight, Func<IEngine?> create)
{
    // An engine that has found nothing for this long, and as long again as it took to get there, has half its weight.
    private const double Patience = 1.5e9;
    private const double LeastShareWhenStuck = 0.15;

    private IEngine? _engine;
    private long _spent;
    private long _spentAtLastSolution;

    public string Name => name;

    public IBounds Bounds => bounds;

    /// <summary>Whether the engine only improves solutions, and so needs one to start from.</summary>
    public bool IsPrimal { get; init; }

    public long Slice { get; set; } = 10_000_000;

    /// <summary>The factor between one slice and the next, for an engine that starts afresh each time.</summary>
    public double Growth { get; init; } = 1;

    /// <summary>The ticks that setting the engine up is expected to take, which put off its first turn.</summary>
    public long SetUp { get; init; }

    public bool IsBusy { get; set; }

    public bool IsRetired { get; set; }

    /// <summary>The ticks used so far, over the weight. The arm that is least far along early in its next slice goes next.</summary>
    public double Progress { get; set; }

    public double Due => Progress + (((_engine is null ? SetUp : 0) + (Slice / 10.0)) / Weight);

    /// <summary>An engine that is the one to have raised the lower bound last gets more time.</summary>
    private double Weight =>
        weight
        * (
            IsPrimal ? Math.Max(LeastShareWhenStuck, (Patience + _spentAtLastSolution) / (Patience + _spent))
            : bounds is Subproblem { Prover: var prover } && prover == name ? 1.5
            : 1
        );

    public void Run()
    {
        if (_engine is null)
            Progress += SetUp / Weight;
        var before = bounds.Cost;
        var used = (_engine ??= create())?.Run(Slice) ?? 0;
        _spent += used;
        if (bounds.Cost < before)
            _spentAtLastSolution = _spent;
        Progress += Math.Max(used, Slice / 10) / Weight;
        Slice = (long)Math.Min(Slice * Growth, 1e15);
        IsRetired |= _engine is null || _engine.IsExhausted;
    }
}
