using MucWcsp.Backends;
using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// GMR: the paper's incompleteSearch and relax. Which MUC is met first decides the quality, so the constraints
/// start at their top layers and are admitted at their bottom ones costliest first, and of those the loosest. At the end, relaxations that
/// later ones made needless are taken back.
/// </summary>
internal sealed class GreedySearch
{
    // Past this many fronts, relax stops looking for the cheapest way out and keeps to the last front.
    private const int MostFrontsPerRelax = 50;
    private const int MostFrontsPerExchange = 6;

    // In an exchange, the others may rise by this many times what it set out to save, since taking back wins some of it again.
    private const double MostRise = 2.5;
    private const int NearShare = 4;

    private readonly FrontOracle _oracle;
    private readonly LayeredNetwork _network;
    private readonly CostSplitting _bound;
    private readonly int[] _front;
    private readonly int[] _blame;
    private readonly int[] _order;
    private readonly List<Level[]>[] _mucsOf;
    private readonly int[] _entanglement;
    private readonly int[][] _unariesOf;

    // During an exchange: the only constraints that count, the one that must stay down, and what the others may rise by.
    private (int[] Constraints, int Held, Random Random)? _exchange;
    private long _budget = Cost.Forbidden;

    public GreedySearch(FrontOracle oracle)
    {
        (_oracle, _network, _bound) = (oracle, oracle.Network, new CostSplitting(oracle.Network));
        _front = Array.ConvertAll(_network.Layers, layers => layers.Last);
        _blame = new int[_front.Length];
        _mucsOf = Array.ConvertAll(_front, _ => new List<Level[]>());
        _unariesOf = Array.ConvertAll(_network.Network.FunctionsOn, on =>
            Array.FindAll(on, w => _network.Network.Functions[w].Variables.Length == 1)
        );
        _entanglement = Entanglement.Of(_network);
        _order =
        [
            .. _network
                .Constraints.Where(w => _front[w] > 0)
                .OrderByDescending(w => _network.Rise(w, 0, _front[w]))
                .ThenBy(w => _entanglement[w]).ThenBy(w => Entanglement.Tightness(_network, w)),
        ];
    }

    public void Run()
    {
        foreach (var w in _order)
            Admit(w, 0);
        Array.ForEach(_order, TakeBack);
    }

    /// <summary>What a constraint costs at its present layer, over its first.</summary>
    public long Paid(int w) => _network.Rise(w, 0, _front[w]);

    /// <summary>Puts constraints at the layers of the witness, and returns those above their first.</summary>
    public List<int> FollowWitness(IEnumerable<int> constraints) =>
        [.. constraints.Where(w => (_front[w] = Math.Min(_network.LayerIn(w, _oracle.Witness), _network.Layers[w].Last)) > 0)];

    /// <summary>Brings <paramref name="w"/> down past its costliest step at the expense of the other constraints given.</summary>
    public bool TryExchange(int w, int[] constraints, Random random)
    {
        var layer = Enumerable.Range(0, _front[w]).MaxBy(layer => _network.Rise(w, layer, layer + 1));
        (_exchange, _budget) = ((constraints, w, random), long.CreateSaturating(MostRise * Paid(w)));

        // Far lighter layers would only crowd the MUCs. They are all let in, and taken back afterwards.
        var light = _network.Rise(w, layer, layer + 1) / 2;
        foreach (var (v, from) in constraints.Where(v => v != w).Select(v => (v, _front[v])))
            while (_network.CanRaise(v, _front[v]) && _network.Rise(v, from, _front[v] + 1) < light)
                _front[v]++;
        var isExchanged = Admit(w, layer);
        FollowWitness(constraints);
        foreach (var v in isExchanged ? constraints.Where(v => _front[v] > 0).OrderByDescending(Paid).ToArray() : [])
            TakeBack(v);
        (_exchange, _budget) = (null, Cost.Forbidden);
        return isExchanged;
    }

    /// <summary>
    /// incompleteSearch, from a front that was satisfiable until <paramref name="w"/> came down. False if it had to go back up.
    /// </summary>
    private bool Admit(int w, int layer)
    {
        _oracle.Bounds.Stop.ThrowIfCancellationRequested();
        if (_network.LayerIn(w, _oracle.Witness) <= (_front[w] = layer))
            return true;
        while (SolveFront(w) is { Solution: null, Core: var core })
        {
            if (core is not null && ExtractMuc(core) is { } muc && Relax(Restrict(muc)))
                continue;
            FollowWitness([w]);
            return false;
        }

        return true;
    }

    /// <summary>Any core holds the constraint that came down, and often lies close to it. That part is far cheaper to try first.</summary>
    private CspAnswer SolveFront(int lowered)
    {
        if (_exchange is var (constraints, _, _))
            return _oracle.SolveAround(_network.ToCnAtMost(constraints, w => _front[w]));
        var network = _network.Network;
        var near = network.Functions[lowered].Variables.SelectMany(x => network.FunctionsOn[x]).ToHashSet();
        foreach (var y in network.Functions[lowered].Variables.SelectMany(x => network.Neighbours[x]))
            near.UnionWith(_unariesOf[y]);
        return
            near.Count * NearShare < _front.Length && _oracle.SolveCn(_network.ToCnAtMost(near, w => _front[w])) is { Core: not null } local
            ? local
            : _oracle.SolveFront(_network.ToCnAtMost(_front));
    }

    private static int[] Restrict(List<HardConstraint> muc) => [.. muc.Select(constraint => constraint.Index)];

    /// <summary>Moves the front to its cheapest successor that satisfies the constraints of a MUC. False if none was found.</summary>
    private bool Relax(int[] constraints)
    {
        var queue = new FrontQueue();
        var current = constraints.Where(w => _front[w] > 0).Aggregate(Front.Bottom(0), (f, w) => f.With(new(w, _front[w]), 0));
        Enqueue(queue, current, constraints);
        for (var taken = 1; queue.TryTake(out var front, out var cost) && cost <= _budget; taken++)
        {
            var answer = _oracle.SolveCn(_network.ToCnAtMost(constraints, w => front[w]));
            if (answer.Solution is not null)
            {
                foreach (var (w, layer) in front.Raised)
                    _front[w] = layer;
                _budget -= _exchange is null ? 0 : cost;
                return true;
            }

            if (answer.Core is null || ExtractMuc(answer.Core) is not { } muc)
                return false;
            if (taken >= (_exchange is null ? MostFrontsPerRelax : MostFrontsPerExchange))
                queue = new FrontQueue();
            Enqueue(queue, front, Restrict(muc));
        }

        return false;
    }

    /// <summary>
    /// Of equally cheap successors, the most entangled constraint goes first, and then the one that has been in most MUCs.
    /// </summary>
    private void Enqueue(FrontQueue queue, Front front, int[] muc)
    {
        foreach (var w in muc.Where(w => _network.CanRaise(w, front[w]) && w != _exchange?.Held))
        {
            var next = _network.Raise(front, w, front[w] + 1);
            if (next.Cost < _network.Network.Top)
                queue.Add(next, next.Cost, rank: _exchange?.Random.Next() ?? -(((long)_entanglement[w] << 32) + _blame[w]));
        }
    }

    private void TakeBack(int w)
    {
        _oracle.Bounds.Stop.ThrowIfCancellationRequested();
        while ((_front[w] = Math.Min(_front[w], _network.LayerIn(w, _oracle.Witness))) > 0)
        {
            _front[w]--;
            var holdsKnownMuc = _mucsOf[w].Exists(muc => Array.TrueForAll(muc, level => _front[level.Constraint] <= level.Layer));
            if (!holdsKnownMuc && SolveFront(w).Solution is not null)
                continue;
            _front[w]++;
            return;
        }
    }

    private List<HardConstraint>? ExtractMuc(List<HardConstraint> core)
    {
        var muc = _oracle.ExtractMuc(_oracle.CostliestFirst(core));

        // What conflicts with pinned variables says nothing of the network.
        if (muc is null || _exchange is not null)
            return muc;
        var levels = _oracle.LevelsOf(muc);
        foreach (var (w, _) in levels)
        {
            _blame[w]++;
            _mucsOf[w].Add(levels);
        }

        _bound.Claim(levels);
        _oracle.Bounds.RaiseLowerBound(Cost.Add(_network.Bottom.Cost, _bound.Total), _oracle.Engine);
        return muc;
    }
}
