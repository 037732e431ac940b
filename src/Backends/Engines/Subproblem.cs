using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends;

/// <summary>An independent part of a network with its own bounds. <paramref name="changed"/> hears of each improvement.</summary>
internal sealed class Subproblem(TableNetwork network, Statistics statistics, Action<Subproblem, string>? changed, CancellationToken cancel)
    : IBounds,
        IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
    private readonly Lock _lock = new();
    private long _cost = network.Top;
    private string _finder = "";

    public TableNetwork Network => network;

    public long Cost => Volatile.Read(ref _cost);

    public long LowerBound { get; private set; }

    /// <summary>The engine that raised the lower bound last.</summary>
    public string Prover { get; private set; } = "";

    public int[]? Best { get; private set; }

    /// <summary>The best assignment and its cost, read together.</summary>
    public (int[]? Assignment, long Cost) Solution
    {
        get
        {
            lock (_lock)
                return (Best, _cost);
        }
    }

    public bool IsSolved => LowerBound >= Cost;

    public CancellationToken Stop => _stop.Token;

    public Statistics Statistics => statistics;

    public SavedWork? Saved { get; set; }

    public Spool? Proof { get; init; }

    /// <summary>The steps behind the lower bound.</summary>
    public IDerivation? Derivation { get; private set; }

    public bool Offer(int[] assignment, string engine)
    {
        var cost = network.Evaluate(assignment);
        lock (_lock)
        {
            if (cost >= _cost)
                return false;
            (Best, _cost, _finder) = ([.. assignment], cost, engine);
        }

        Announce(engine);
        return true;
    }

    public void RaiseLowerBound(long bound, string engine, IDerivation? derivation = null)
    {
        lock (_lock)
        {
            if (Math.Min(bound, network.Top) <= LowerBound || (Proof is not null && derivation is null))
                return;
            (Derivation, LowerBound, Prover) = (derivation, Math.Min(bound, network.Top), engine);
        }

        Announce(engine);
    }

    /// <summary>Runs a search until it ends or the bounds meet.</summary>
    public void Run(Action search)
    {
        try
        {
            if (!IsSolved)
                search();
        }
        catch (OperationCanceledException) when (IsSolved)
        {
            cancel.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => _stop.Dispose();

    private void Announce(string engine)
    {
        if (LowerBound > Cost)
            throw new ContradictionException(LowerBound, Prover, Cost, _finder);
        changed?.Invoke(this, engine);
        if (IsSolved)
            _stop.Cancel();
    }
}
