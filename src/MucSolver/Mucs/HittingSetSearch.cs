using MucWcsp.Backends.CpSat;
using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// The complete search without its queue: CP-SAT finds the cheapest front that escapes all known MUCs, which is a
/// lower bound. From there, greedy steps gather more MUCs until a front is satisfiable, which is an upper bound.
/// Each MUC is raised as far as it stays unsatisfiable, as Petrova, Larrosa and Rollón (2025) advise.
/// </summary>
internal sealed class HittingSetSearch(FrontOracle oracle, int seed)
{
    private readonly LayeredNetwork _network = oracle.Network;
    private readonly List<Level[]> _mucs = [];
    private readonly int[] _blame = new int[oracle.Network.Layers.Length];
    private SavedMucs? _saved;

    /// <summary>Returns false if it ran out of its memory budget.</summary>
    public bool Run(long memoryBudget)
    {
        if (_network.Layers.Sum(layers => (double)layers.Costs[^1]) > Trust.LargestObjective)
            return new CompleteSearch(oracle).Run(memoryBudget);
        var bounds = oracle.Bounds;
        var front = new int[_network.Layers.Length];
        _saved = SavedMucs.Resume(oracle, Learn);
        for (var isResumed = _mucs.Count > 0; isResumed || Gather(front); isResumed = false)
        {
            (front, var cost) = HittingFronts.Cheapest(_network, _mucs, seed, bounds, bound =>
                bounds.RaiseLowerBound(bound, oracle.Engine)
            );
            bounds.RaiseLowerBound(cost, oracle.Engine);
        }

        bounds.RaiseLowerBound(bounds.Cost, oracle.Engine);
        return true;
    }

    /// <summary>Climbs from the cheapest front to a satisfiable one. False if it was satisfiable itself, or none is.</summary>
    private bool Gather(int[] front)
    {
        var known = _mucs.Count;
        while (oracle.SolveFront(_network.ToCnAtMost(front)) is { Solution: null, Core: var core })
        {
            var muc = Raise(
                (core is null ? null : oracle.ExtractMuc(oracle.CostliestFirst(core)))
                    ?? throw new InvalidOperationException("the backend left a front undecided")
            );
            if (muc.Length == 0)
                return false;
            Learn(muc);
            _saved?.Add(muc);
            var exit = muc.MinBy(level =>
                (double)_network.Rise(level.Constraint, front[level.Constraint], level.Layer + 1) / _blame[level.Constraint]
            );
            front[exit.Constraint] = exit.Layer + 1;
        }

        return _mucs.Count > known;
    }

    private void Learn(Level[] muc)
    {
        _mucs.Add(muc);
        foreach (var (w, _) in muc)
            _blame[w]++;
    }

    /// <summary>Lifts the cheapest level of a MUC, again and again, until lifting any would make it satisfiable.</summary>
    private Level[] Raise(List<HardConstraint> muc)
    {
        var open = new PriorityQueue<int, long>(muc.Select((c, i) => (i, _network.Layers[c.Index].Costs[c.Layer])));
        while (open.TryDequeue(out var i, out _))
        {
            var (w, layer) = (muc[i].Index, muc[i].Layer + 1);

            // A MUC is satisfiable without any one of its constraints.
            var layers = _network.Layers[w];
            if (layer > layers.Last || (layer == layers.Last && !layers.Forbids))
                continue;
            var lower = muc[i];
            muc[i] = _network.AtMost(w, layer);
            if (oracle.SolveCn(muc).Core is null)
                muc[i] = lower;
            else
                open.Enqueue(i, layers.Costs[layer]);
        }

        return oracle.LevelsOf(muc);
    }
}
