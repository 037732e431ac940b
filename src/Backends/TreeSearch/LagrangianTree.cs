using MucWcsp.Backends.Inference;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>Best-first branch and bound on the switches of a <see cref="LagrangianRelaxation"/>.</summary>
internal sealed class LagrangianTree : IEngine
{
    private const int StepsAtRoot = 1000;
    private const int StepsPerNode = 40;

    private readonly string _name;
    private readonly IBounds _bounds;
    private readonly LagrangianRelaxation _relaxation;
    private readonly PriorityQueue<Node, long> _open = new();

    // Once the open nodes fill their memory, the subtree of each is searched depth first.
    private readonly Stack<Node> _dive = [];
    private readonly long _capacity;
    private long _reported;

    public LagrangianTree(string name, LagrangianRelaxation relaxation, IBounds bounds, long memoryBudget)
    {
        (_name, _bounds, _relaxation) = (name, bounds, relaxation);
        _capacity = memoryBudget / 2 / (100 + relaxation.Switches + (sizeof(long) * relaxation.Clients));
        Node[] nodes = [new(new Setting[relaxation.Switches], null, 0)];
        bounds.Saved?.Read(
            name,
            reader => nodes = reader.Ints()!.SequenceEqual(relaxation.Meaning()) ? reader.List(() => Read(reader)) : nodes
        );
        _open.EnqueueRange(nodes.Select(node => (node, node.Bound)));
    }

    public bool IsExhausted => LowerBound >= _bounds.Cost;

    public long LowerBound =>
        _dive.Select(node => node.Bound).Append(_open.TryPeek(out _, out var least) ? least : Cost.Forbidden).Append(_bounds.Cost).Min();

    public static Entry? EnterFacilities(EngineContext context) =>
        context.Switches is { HasIndependentClients: true } switches
            ? EntryOf("location", () => new FacilityRelaxation(switches), context)
            : null;

    public static Entry? EnterCovers(EngineContext context) =>
        context.Conflicts is { } graph && CoverRelaxation.Applies(graph)
            ? EntryOf("covering", () => new CoverRelaxation(graph), context)
            : null;

    public long Run(long ticks)
    {
        while (_relaxation.Ticks - _reported < ticks && (_dive.TryPop(out var node) || _open.TryDequeue(out node, out _)))
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (node.Bound < _bounds.Cost)
                Expand(node);
        }

        _bounds.RaiseLowerBound(LowerBound, _name);
        if (_bounds.Saved is { } saved && _dive.Concat(_open.UnorderedItems.Select(item => item.Element)).ToList() is var nodes)
            saved.Follow(_name, writer => Write(writer, nodes));
        var used = _relaxation.Ticks - _reported;
        _reported = _relaxation.Ticks;
        return used;
    }

    private static Entry EntryOf(string name, Func<LagrangianRelaxation> relaxation, EngineContext context) =>
        new(name, Role.Prover, _ => new LagrangianTree(name, relaxation(), context.Part, context.MemoryBudget));

    private static Node Read(BinaryReader reader) => new(reader.List(() => (Setting)reader.ReadByte()), null, reader.Long());

    /// <summary>Prices are not saved: they are most of a node, and are soon found again.</summary>
    private void Write(BinaryWriter writer, List<Node> nodes)
    {
        writer.PutInts(_relaxation.Meaning());
        writer.PutList(nodes, node =>
        {
            writer.PutList(node.Settings, setting => writer.Write((byte)setting));
            writer.Put(node.Bound);
        });
    }

    private void Expand(Node node)
    {
        Setting[] settings = [.. node.Settings];
        long[] prices = node.Prices is null ? new long[_relaxation.Clients] : [.. node.Prices];
        var bound = _relaxation.Tighten(settings, prices, _bounds.Cost, node.Prices is null ? StepsAtRoot : StepsPerNode, _bounds.Stop);
        _bounds.Statistics.Add(Counter.Nodes);
        if (bound < _bounds.Cost && _relaxation.Round(settings, _bounds.Cost) is { } assignment)
            _bounds.Offer(assignment, _name);
        if (bound >= _bounds.Cost)
            return;
        var (chosen, most) = (-1, -1.0);
        for (var s = 0; s < settings.Length; s++)
            if (settings[s] == Setting.Free && _relaxation.Doubt(s) > most)
                (chosen, most) = (s, _relaxation.Doubt(s));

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

    private sealed record Node(Setting[] Settings, long[]? Prices, long Bound);
}
