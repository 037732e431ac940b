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

    /// <summary>Returns false if the queue outgrew its budget.</summary>
    public bool Run(long memoryBudget)
    {
        var bounds = oracle.Bounds;
        Enqueue(_network.Bottom, null, 0);
        while (_queue.TryTake(out var front, out var key) && key < bounds.Cost)
        {
            bounds.Stop.ThrowIfCancellationRequested();
            bounds.RaiseLowerBound(key, oracle.Engine);
            _caps.Remove(front, out var caps);
            var (bound, muc) = _known.Assess(front, caps);
            if (muc is null && !Learn(front))
                continue;
            if (muc is null || bound > key)
                Enqueue(front, caps, Math.Max(key, bound));
            else
                Relax(front, caps, muc, key);
            if (_queue.Bytes + ((long)_caps.Count * 2 * BytesPerCap) > memoryBudget)
                return false;
        }

        bounds.RaiseLowerBound(bounds.Cost, oracle.Engine);
        return true;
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
            if (muc.Length == 0)
                break;
            foreach (var (w, _) in muc)
                layers[w] = _network.Layers[w].Last;
        }

        return _known.Count > count;
    }
}
