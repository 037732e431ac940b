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

    // Late MUCs of a dense network take seconds each, and exchanges then gain more. Past these ticks, the latest constraint gives way.
    private const long TicksOfRelaxing = 1_500_000_000;
    private const long TicksOfRelaxingPerConstraint = 3_000_000;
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
                .ThenBy(w => _entanglement[w])
                .ThenBy(w => Entanglement.Tightness(_network, w)),
        ];
    }

    public void Run()
    {
        Array.ForEach(_order, Admit);
        Array.ForEach(_order, TakeBack);
    }

    /// <summary>incompleteSearch, from a front that was satisfiable until <paramref name="w"/> came down.</summary>
    private void Admit(int w)
    {
        _oracle.Bounds.Stop.ThrowIfCancellationRequested();
        _front[w] = 0;
        if (_network.LayerIn(w, _oracle.Witness) <= 0)
            return;
        while (SolveFront(w) is { Solution: null, Core: var core })
        {
            var mayRelax = _oracle.Ticks < TicksOfRelaxing + (TicksOfRelaxingPerConstraint * _front.Length);
            if (mayRelax && core is not null && ExtractMuc(core) is { } muc && Relax(Restrict(muc)))
                continue;
            _front[w] = _oracle.WitnessLayer(w);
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
        if (muc is null)
            return null;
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
