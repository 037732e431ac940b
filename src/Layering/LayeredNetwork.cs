using MucWcsp.Tables;

namespace MucWcsp.Layering;

/// <summary>
/// A network whose constraints are split into layers. A hard constraint has one layer, a violable one two, and a
/// soft one any number; nothing here tells them apart. No scope may be empty, and every constraint needs a layer.
/// </summary>
internal sealed class LayeredNetwork
{
    private readonly HardConstraint?[][] _atMost;

    public LayeredNetwork(TableNetwork network)
    {
        Dictionary<CostTable, Layers> shared = [];
        Network = network;
        Layers = Array.ConvertAll(network.Functions, f =>
            shared.GetValueOrDefault(f.Table) ?? (shared[f.Table] = new Layers(f.Table, network.Top))
        );
        _atMost = Array.ConvertAll(Layers, layers => new HardConstraint?[layers.Costs.Length]);
        Bottom = Front.Bottom(Cost.Sum(Layers.Select(layers => layers.Costs[0])));
    }

    public TableNetwork Network { get; }

    public Layers[] Layers { get; }

    public Front Bottom { get; }

    public IEnumerable<int> Constraints => Enumerable.Range(0, Layers.Length);

    public bool CanRaise(int constraint, int layer) => layer < Layers[constraint].Last;

    /// <summary>What it costs to go from one layer of a constraint to another.</summary>
    public long Rise(int constraint, int from, int to) => Layers[constraint].Costs[to] - Layers[constraint].Costs[from];

    public Front Raise(Front front, int constraint, int layer) =>
        front.With(new(constraint, layer), Rise(constraint, front[constraint], layer));

    /// <summary>
    /// The direct successors of a front through the given constraints, less those that cost <paramref name="top"/> or more.
    /// </summary>
    public IEnumerable<Front> Successors(Front front, IEnumerable<int> constraints, long top) =>
        constraints.Where(w => CanRaise(w, front[w])).Select(w => Raise(front, w, front[w] + 1)).Where(next => next.Cost < top);

    public int LayerIn(int constraint, int[] assignment) => Layers[constraint].Of(Network.Functions[constraint].CostIn(assignment));

    public int[] Expand(Front front)
    {
        var layers = new int[Layers.Length];
        foreach (var (constraint, layer) in front.Raised)
            layers[constraint] = layer;
        return layers;
    }

    public HardConstraint AtMost(int w, int layer) => _atMost[w][layer] ??= new(w, layer, Network.Functions[w], Layers[w].AtMost(layer));

    /// <summary>toCN≤, without the constraints that would allow every tuple.</summary>
    public List<HardConstraint> ToCnAtMost(IEnumerable<int> constraints, Func<int, int> layerOf)
    {
        List<HardConstraint> hard = [];
        foreach (var w in constraints)
            if (layerOf(w) is var layer && (CanRaise(w, layer) || Layers[w].Forbids))
                hard.Add(AtMost(w, layer));
        return hard;
    }

    public List<HardConstraint> ToCnAtMost(int[] front) => ToCnAtMost(Constraints, w => front[w]);

    /// <summary>toCN=.</summary>
    public List<HardConstraint> ToCnExactly(Front front) =>
        [.. Expand(front).Select((layer, w) => new HardConstraint(w, layer, Network.Functions[w], Layers[w].Exactly(layer)))];
}
