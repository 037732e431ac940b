using MucWcsp.Backends.Proving;
using MucWcsp.Tables;
using MucWcsp.Valuations;

namespace MucWcsp.Backends;

/// <summary>
/// The best solution and lower bound of one solve. Every solution is evaluated here on the original network
/// before it counts. The trace, the progress display and every way to stop hang on this object.
/// </summary>
internal sealed class Incumbent(
    Network network,
    Valuation valuation,
    long top,
    long? target,
    Action<Incumbent, string> improved,
    CancellationToken cancel
) : IBounds, IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
    private readonly Lock _lock = new();
    private string _finder = "";
    private string _prover = "";
    private bool _isClosed;

    public Network Network => network;

    public long Top { get; } = top;

    public long? Target => target;

    /// <summary>The values to begin from, of which the open ones are negative. They need not be a solution.</summary>
    public int[]? Start { get; init; }

    public long Cost { get; private set; } = top;

    public long LowerBound { get; private set; }

    public int[]? Best { get; private set; }

    /// <summary>The best solution's profile, under the max and lex valuations.</summary>
    public CostProfile? Profile { get; private set; }

    /// <summary>Whether the best solution is optimal, or there is provably none.</summary>
    public bool IsProved { get; private set; }

    public long? RootLowerBound { get; set; }

    /// <summary>Why a method ended without a proof, if it has a reason to give.</summary>
    public string? Message { get; set; }

    /// <summary>The network that a proof's steps start from, once it is made.</summary>
    public TableNetwork? Tabulated { get; set; }

    /// <summary>Why the proof could not be written.</summary>
    public string? ProofFailure { get; set; }

    /// <summary>Hears of the network's independent parts before any engine does.</summary>
    public Action<IReadOnlyList<Subproblem>>? Prepared { get; set; }

    public CancellationToken Stop => _stop.Token;

    public Statistics Statistics { get; init; } = new();

    public Spool? Proof { get; init; }

    /// <summary>The steps behind the lower bound.</summary>
    public IDerivation? Derivation { get; private set; }

    public bool Offer(int[] assignment, string engine)
    {
        var profile = valuation == Valuation.Sum ? null : CostProfile.Of(network, network.Checked(assignment));
        var cost = profile?.Worst ?? network.Evaluate(assignment);
        lock (_lock)
        {
            var isBetter = cost < Cost || (valuation == Valuation.Lex && Profile is not null && CostProfile.Compare(profile!, Profile) < 0);
            if (_isClosed || !isBetter)
                return false;
            (Cost, Best, Profile, _finder) = (cost, [.. assignment], profile, engine);
            Announce(engine);
        }

        StopIfDone();
        return true;
    }

    public void RaiseLowerBound(long bound, string engine, IDerivation? derivation = null)
    {
        lock (_lock)
        {
            if (_isClosed || Math.Min(bound, Top) <= LowerBound || (Proof is not null && derivation is null))
                return;
            (Derivation, LowerBound, _prover) = (derivation, Math.Min(bound, Top), engine);
            Announce(engine);
        }

        StopIfDone();
    }

    /// <summary>Records that a search was exhausted. Under lex, equal bounds on the worst cost are not yet a proof.</summary>
    public void Prove(string engine)
    {
        RaiseLowerBound(Cost, engine);
        lock (_lock)
            IsProved |= !_isClosed && (Proof is null || LowerBound == Cost);
    }

    public void Cancel() => _stop.Cancel();

    /// <summary>Returns at once, since what listens for the stop may take long on a huge network.</summary>
    public Task CancelAsync() => _stop.CancelAsync();

    /// <summary>From now on, ignores what an engine that is slow to stop still reports.</summary>
    public void Close()
    {
        lock (_lock)
            _isClosed = true;
    }

    public void Dispose() => _stop.Dispose();

    private void Announce(string engine)
    {
        if (LowerBound > Cost)
        {
            var contradiction = new ContradictionException(LowerBound, _prover, Cost, _finder);
            (LowerBound, IsProved) = (0, false);
            throw contradiction;
        }

        IsProved = LowerBound == Cost && (valuation != Valuation.Lex || Best is null || Cost == 0);
        improved(this, engine);
    }

    /// <summary>Outside the lock, because cancelling runs callbacks that take other locks.</summary>
    private void StopIfDone()
    {
        if (IsProved || (Best is not null && Cost <= target))
            Cancel();
    }
}
