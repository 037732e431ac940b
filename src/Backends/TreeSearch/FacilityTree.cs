using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Best-first branch and bound on the <see cref="Switches"/> of facility location, with the <see cref="FacilityRelaxation"/>. A node looks
/// only at each client's few cheapest values, where soft arc consistency would walk a table for each client and facility.
/// </summary>
internal sealed class FacilityTree : IEngine
{
    private const string Name = "location";
    private const int StepsAtRoot = 1000;
    private const int StepsPerNode = 40;

    private readonly Switches _switches;
    private readonly IBounds _bounds;
    private readonly FacilityRelaxation _relaxation;
    private readonly PriorityQueue<Node, long> _open = new();

    // Once the open nodes fill their memory, the subtree of each is searched depth first.
    private readonly Stack<Node> _dive = [];
    private readonly long _capacity;
    private readonly int[] _assignment;
    private long _reported;

    public FacilityTree(Switches switches, IBounds bounds, long memoryBudget)
    {
        (_switches, _bounds, _relaxation, _assignment) = (switches, bounds, new(switches), new int[switches.Network.Sizes.Length]);
        _capacity = memoryBudget / 2 / (100 + switches.Costs.Length + (sizeof(long) * switches.Clients.Length));
        Node[] nodes = [new(new Setting[switches.Costs.Length], null, 0)];
        bounds.Saved?.Read(Name, reader => nodes = reader.Ints()!.SequenceEqual(Meaning()) ? reader.List(() => Read(reader)) : nodes);
        _open.EnqueueRange(nodes.Select(node => (node, node.Bound)));
    }

    public bool IsExhausted => LowerBound >= _bounds.Cost;

    public long LowerBound =>
        _dive.Select(node => node.Bound).Append(_open.TryPeek(out _, out var least) ? least : Cost.Forbidden).Append(_bounds.Cost).Min();

    public static Entry? Enter(EngineContext context) =>
        context.Switches is { HasIndependentClients: true } switches
            ? new(Name, Role.Prover, _ => new FacilityTree(switches, context.Part, context.MemoryBudget))
            : null;

    public long Run(long ticks)
    {
        while (_relaxation.Ticks - _reported < ticks && (_dive.TryPop(out var node) || _open.TryDequeue(out node, out _)))
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (node.Bound < _bounds.Cost)
                Expand(node);
        }

        _bounds.RaiseLowerBound(LowerBound, Name);
        if (_bounds.Saved is { } saved && _dive.Concat(_open.UnorderedItems.Select(item => item.Element)).ToList() is var nodes)
            saved.Follow(Name, writer => Write(writer, nodes));
        var used = _relaxation.Ticks - _reported;
        _reported = _relaxation.Ticks;
        return used;
    }

    private static Node Read(BinaryReader reader) => new(reader.List(() => (Setting)reader.ReadByte()), null, reader.Long());

    /// <summary>Prices are not saved: they are most of a node, and are soon found again.</summary>
    private void Write(BinaryWriter writer, List<Node> nodes)
    {
        writer.PutInts(Meaning());
        writer.PutList(nodes, node =>
        {
            writer.PutList(node.Settings, setting => writer.Write((byte)setting));
            writer.Put(node.Bound);
        });
    }

    private void Expand(Node node)
    {
        Setting[] settings = [.. node.Settings];
        long[] prices = node.Prices is null ? new long[_switches.Clients.Length] : [.. node.Prices];
        var bound = _relaxation.Tighten(settings, prices, _bounds.Cost, node.Prices is null ? StepsAtRoot : StepsPerNode);
        _bounds.Statistics.Add(Counter.Nodes);
        if (bound < _bounds.Cost && _relaxation.Serve(settings, _assignment) < _bounds.Cost)
        {
            _switches.SetGates(_assignment);
            _bounds.Offer(_assignment, Name);
        }

        if (bound >= _bounds.Cost)
            return;
        var (chosen, most) = (-1, -1.0);
        for (var s = 0; s < settings.Length; s++)
            if (settings[s] == Setting.Free && Doubt(s) > most)
                (chosen, most) = (s, Doubt(s));

        // With every switch set, the solution that was just offered is the node's best.
        if (chosen < 0)
            return;
        foreach (var setting in new[] { Setting.Off, Setting.On })
        {
            settings[chosen] = setting;
            var child = new Node([.. settings], prices, Math.Max(bound, node.Bound));
            if (_open.Count < _capacity && _dive.Count == 0)
                _open.Enqueue(child, child.Bound);
            else
                _dive.Push(child);
        }
    }

    private double Doubt(int s) => _relaxation.Usage[s] * (1 - _relaxation.Usage[s]) * _switches.Costs[s];

    /// <summary>What the switches of saved nodes refer to.</summary>
    private int[] Meaning() => [.. _switches.Users.SelectMany(users => users.Take(1).Append(users.Length))];

    private sealed record Node(Setting[] Settings, long[]? Prices, long Bound);
}
