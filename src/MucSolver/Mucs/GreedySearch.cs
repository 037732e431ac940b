using MucWcsp.Backends;
using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// GMR: the paper's incompleteSearch and relax. Which MUC is met first decides the quality, so the constraints
/// start at their top layers and are admitted at their bottom ones costliest first. At the end, relaxations that
/// later ones made needless are taken back.
/// </summary>
internal sealed class GreedySearch : IEngine
{
    // Past this many fronts, relax stops looking for the cheapest way out and keeps to the last front.
    private const int MostFrontsPerRelax = 50;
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
    private int _step;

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
                .ThenBy(w => _entanglement[w]),
        ];
    }

    public bool IsExhausted => _step >= 2 * _order.Length;

    /// <summary>The MUCs met so far.</summary>
    public List<Level[]> Mucs { get; } = [];

    public long Run(long ticks)
    {
        var start = _oracle.Ticks;
        for (; !IsExhausted && _oracle.Ticks - start < ticks; _step++)
        {
            _oracle.Bounds.Stop.ThrowIfCancellationRequested();
            if (_step < _order.Length)
                Admit(_order[_step]);
            else
                TakeBack(_order[_step - _order.Length]);
        }

        return _oracle.Ticks - start;
    }

    /// <summary>incompleteSearch, from a front that was satisfiable until <paramref name="w"/> came down.</summary>
    private void Admit(int w)
    {
        _front[w] = 0;
        if (_network.LayerIn(w, _oracle.Witness) == 0)
            return;
        while (SolveFront(w) is { Solution: null, Core: var core })
        {
            if (core is not null && ExtractMuc(core) is { } muc && Relax(Restrict(muc)))
                continue;
            _front[w] = Math.Min(_network.LayerIn(w, _oracle.Witness), _network.Layers[w].Last);
            return;
        }
    }

    /// <summary>Any core holds the constraint that came down, and often lies close to it. That part is far cheaper to try first.</summary>
    private CspAnswer SolveFront(int lowered)
    {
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
        for (var taken = 1; queue.TryTake(out var front, out _); taken++)
        {
            var answer = _oracle.SolveCn(_network.ToCnAtMost(constraints, w => front[w]));
            if (answer.Solution is not null)
            {
                foreach (var (w, layer) in front.Raised)
                    _front[w] = layer;
                return true;
            }

            if (answer.Core is null || ExtractMuc(answer.Core) is not { } muc)
                return false;
            if (taken >= MostFrontsPerRelax)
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
        foreach (var w in muc.Where(w => _network.CanRaise(w, front[w])))
        {
            var next = _network.Raise(front, w, front[w] + 1);
            if (next.Cost < _network.Network.Top)
                queue.Add(next, next.Cost, rank: -(((long)_entanglement[w] << 32) + _blame[w]));
        }
    }

    private void TakeBack(int w)
    {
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
        if (_oracle.ExtractMuc(_oracle.CostliestFirst(core)) is not { } muc)
            return null;
        var levels = _oracle.LevelsOf(muc);
        Mucs.Add(levels);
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
