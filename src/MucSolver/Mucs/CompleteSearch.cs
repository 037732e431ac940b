using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// The paper's completeSearch, with what it leaves as future work. MUCs are found under toCN≤, so that they hold for
/// all lower fronts and can be remembered. The queue is ordered by cost plus a bound from them. The successors of
/// a front divide what lies above it: each caps the levels that its elder siblings passed.
/// </summary>
internal sealed class CompleteSearch(FrontOracle oracle)
{
    private const int BytesPerCap = 48;

    private readonly LayeredNetwork _network = oracle.Network;
    private readonly KnownMucs _known = new(oracle.Network);
    private readonly FrontQueue _queue = new();
    private readonly Dictionary<Front, Cap?> _caps = [];

    // A checkpoint reads the queue from another thread. It must see a taken front or its successors, and never both.
    private readonly Lock _lock = new();
    private QueuedFront? _taken;
    private SavedMucs? _saved;

    /// <summary>Returns false if the queue outgrew its budget.</summary>
    public bool Run(long memoryBudget)
    {
        var bounds = oracle.Bounds;
        Enqueue(_network.Bottom, null, 0);
        _saved = SavedMucs.Resume(oracle, _known.Add);
        _saved?.KeepQueue(Replace, Snapshot);
        while (Take() is var (front, caps, key) && key < bounds.Cost)
        {
            bounds.Stop.ThrowIfCancellationRequested();
            bounds.RaiseLowerBound(key, oracle.Engine);
            var (bound, muc) = _known.Assess(front, caps);
            if (muc is null && !Learn(front))
                continue;
            lock (_lock)
            {
                _taken = null;
                if (muc is null || bound > key)
                    Enqueue(front, caps, Math.Max(key, bound));
                else
                    Relax(front, caps, muc, key);
            }

            if (_queue.Bytes + ((long)_caps.Count * 2 * BytesPerCap) > memoryBudget)
                return false;
        }

        bounds.RaiseLowerBound(bounds.Cost, oracle.Engine);
        return true;
    }

    private QueuedFront? Take()
    {
        lock (_lock)
            return _taken = _queue.TryTake(out var front, out var key) && _caps.Remove(front, out var caps) ? new(front, caps, key) : null;
    }

    private List<QueuedFront> Snapshot()
    {
        lock (_lock)
            return
            [
                .. _queue.Items.Select(item => new QueuedFront(item.Front, _caps[item.Front], item.Key)),
                .. _taken is { } taken ? [taken] : Array.Empty<QueuedFront>(),
            ];
    }

    private void Replace(QueuedFront[] fronts)
    {
        Take();
        _taken = null;
        foreach (var (front, caps, key) in fronts)
            Enqueue(front, caps, key);
    }

    private void Relax(Front front, Cap? caps, Level[] muc, long key)
    {
        foreach (var level in muc)
        {
            var next = _network.Raise(front, level.Constraint, level.Layer + 1);
            Enqueue(next, caps, Math.Max(key, next.Cost));
            caps = new Cap(level, caps);
        }
    }

    private void Enqueue(Front front, Cap? caps, long key)
    {
        if (key < oracle.Bounds.Cost && _queue.Add(front, key, rank: -front.Cost))
            _caps[front] = caps;
    }

    /// <summary>Takes disjoint MUCs from a front until what is left is satisfiable. False if the front itself is.</summary>
    private bool Learn(Front front)
    {
        var (layers, count) = (_network.Expand(front), _known.Count);
        while (oracle.SolveFront(_network.ToCnAtMost(layers)) is { Solution: null, Core: var core })
        {
            var muc = oracle.LevelsOf(
                (core is null ? null : oracle.ExtractMuc(oracle.CostliestFirst(core)))
                    ?? throw new InvalidOperationException("the backend left a front undecided")
            );
            _known.Add(muc);
            _saved?.Add(muc);
            if (muc.Length == 0)
                break;
            foreach (var (w, _) in muc)
                layers[w] = _network.Layers[w].Last;
        }

        return _known.Count > count;
    }
}
