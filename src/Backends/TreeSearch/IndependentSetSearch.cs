using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Branch and bound for a network that only asks for the heaviest set of values without a conflict, such as cliques and auctions. The
/// bound covers the candidates with cliques of conflicts and splits weights among them (Tavares, 2016), all on bitsets, so a node costs
/// far less than one of soft arc consistency.
/// </summary>
internal sealed class IndependentSetSearch : IEngine
{
    private const string Name = "packing";
    private const int MostValues = 4096;

    private readonly ConflictGraph _graph;
    private readonly IBounds _bounds;
    private readonly int[] _values;
    private readonly long[] _weights;
    private readonly long[] _left;
    private readonly ulong[][] _conflicts;
    private readonly ulong[] _uncovered;
    private readonly ulong[] _rivals;
    private readonly int[] _clique;
    private readonly long _costOfNone;
    private readonly List<Node> _path = [];
    private int _depth;
    private long _ticks;

    public IndependentSetSearch(ConflictGraph graph, IBounds bounds)
    {
        (_graph, _bounds) = (graph, bounds);
        var candidates = Enumerable.Range(0, graph.Prices.Length).Where(value => graph.Prices[value] > 0);
        _values = [.. candidates.OrderBy(value => (graph.ConflictsOf[value].Length, -graph.Prices[value]))];
        (_weights, _left, _clique) = (
            Array.ConvertAll(_values, value => graph.Prices[value]),
            new long[_values.Length],
            new int[_values.Length]
        );
        (_uncovered, _rivals) = (new ulong[(_values.Length / 64) + 1], new ulong[(_values.Length / 64) + 1]);
        _conflicts = Array.ConvertAll(_values, _ => new ulong[_rivals.Length]);
        var numbers = new int[graph.Prices.Length];
        for (var i = 0; i < _values.Length; i++)
            numbers[_values[i]] = i + 1;
        void Join(int i, int value) =>
            _conflicts[i][Math.Max(0, numbers[value] - 1) >> 6] |=
                numbers[value] == 0 || value == _values[i] ? 0 : 1UL << (numbers[value] - 1);
        foreach (var (i, value) in _values.Index())
        {
            foreach (var c in graph.ConflictsOf[value])
                Join(i, graph.Conflicts[c].Values[0] + graph.Conflicts[c].Values[1] - value);
            for (var other = graph.First[graph.VariableOf[value]]; other < graph.First[graph.VariableOf[value] + 1]; other++)
                Join(i, other);
        }

        _costOfNone = Cost.Sum(graph.Network.Functions.Select(function => function.CostIn(graph.Escapes)));
        for (var i = 0; i < _values.Length; i++)
            NodeAt(0).Candidates[i >> 6] |= 1UL << i;
        bounds.Offer(graph.Escapes, Name);
        Cover(NodeAt(0));
        bounds.Saved?.Read(Name, Restore);
    }

    public bool IsExhausted => _depth < 0;

    /// <summary>From the share of the branches that is done, as if they were all alike.</summary>
    public double? TicksLeft
    {
        get
        {
            var (done, share) = (0.0, 1.0);
            foreach (var (depth, node) in _path.Take(_depth + 1).Index())
                done += (share /= Math.Max(1, node.Branches.Count)) * (node.Taken - (depth < _depth ? 1 : 0));
            return _ticks * (1 - done) / done;
        }
    }

    public static Entry? Enter(EngineContext context) =>
        context.Conflicts is { } graph && Applies(graph)
            ? new(Name, Role.Prover, _ => new IndependentSetSearch(graph, context.Part))
            : null;

    public static bool Applies(ConflictGraph graph) =>
        graph.Network.Globals.Length == 0
        && !graph.Escapes.Contains(-1)
        && graph.Prices.Count(price => price > 0) <= MostValues
        && Array.TrueForAll(graph.Conflicts, conflict => conflict is { Values.Length: 2, Cost: Cost.Forbidden });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Run(long ticks)
    {
        var (start, nodes) = (_ticks, 0);
        for (; _depth >= 0 && _ticks - start < ticks; nodes++)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            var node = _path[_depth];
            if (node.Taken == node.Branches.Count || _costOfNone - node.Weight - node.Branches[^(node.Taken + 1)].Bound >= _bounds.Cost)
            {
                _depth--;
                continue;
            }

            var (chosen, child) = (node.Branches[^++node.Taken].Vertex, NodeAt(++_depth));
            node.Candidates[chosen >> 6] ^= 1UL << chosen;
            for (var word = 0; word < _rivals.Length; word++)
                child.Candidates[word] = node.Candidates[word] & ~_conflicts[chosen][word];
            child.Weight = node.Weight + _weights[chosen];
            if (_costOfNone - child.Weight < _bounds.Cost)
                Offer();
            Cover(child);
        }

        _bounds.Statistics.Add(Counter.Nodes, nodes);
        var root = _path[0];
        var open = Math.Max(1, root.Taken + (_depth > 0 ? 0 : 1));
        _bounds.RaiseLowerBound(
            Math.Min(
                _bounds.Cost,
                IsExhausted || open > root.Branches.Count ? Cost.Forbidden : Math.Max(0, _costOfNone - root.Branches[^open].Bound)
            ),
            Name
        );
        _bounds.Saved?.Put(Name, Save);
        return _ticks - start;
    }

    private void Save(BinaryWriter writer)
    {
        writer.PutInts(Meaning());
        writer.Put(_depth, _ticks);
        foreach (var node in _path.Take(_depth + 1))
        {
            writer.Put(node.Taken, node.Weight);
            Array.ForEach(node.Candidates, writer.Write);
            writer.PutList(node.Branches, branch => writer.Put(branch.Vertex, branch.Bound));
        }
    }

    private void Restore(BinaryReader reader)
    {
        if (!reader.Ints().AsSpan().SequenceEqual(Meaning()))
            return;
        (_depth, _ticks) = (reader.Int(), reader.Long());
        foreach (var node in Enumerable.Range(0, _depth + 1).Select(NodeAt))
        {
            (node.Taken, node.Weight) = (reader.Int(), reader.Long());
            for (var word = 0; word < node.Candidates.Length; word++)
                node.Candidates[word] = reader.ReadUInt64();
            node.Branches.Clear();
            node.Branches.AddRange(reader.List(() => (reader.Int(), reader.Long())));
        }
    }

    /// <summary>What a saved path's vertices and weights refer to.</summary>
    private int[] Meaning() => [.. _values, .. _graph.Escapes];

    private Node NodeAt(int depth)
    {
        if (depth == _path.Count)
            _path.Add(new Node(new ulong[_rivals.Length]));
        return _path[depth];
    }

    private void Offer()
    {
        int[] assignment = [.. _graph.Escapes];
        foreach (var value in _path.Take(_depth).Select(node => _values[node.Branches[^node.Taken].Vertex]))
            assignment[_graph.VariableOf[value]] = value - _graph.First[_graph.VariableOf[value]];
        _bounds.Offer(assignment, Name);
        _ticks += 20L * _graph.Network.Functions.Length;
    }

    /// <summary>Lists the candidates that are covered only after the cliques weigh enough to beat the best solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cover(Node node)
    {
        node.Branches.Clear();
        node.Taken = 0;
        var (uncovered, rivals, left, needed, bound) = (_uncovered, _rivals, _left, _costOfNone - node.Weight - _bounds.Cost, 0L);
        for (var word = 0; word < rivals.Length; word++)
            for (var bits = uncovered[word] = node.Candidates[word]; bits != 0; bits &= bits - 1)
                left[(64 * word) + BitOperations.TrailingZeroCount(bits)] = _weights[(64 * word) + BitOperations.TrailingZeroCount(bits)];
        for (var first = 0; first < rivals.Length; first += uncovered[first] == 0 ? 1 : 0)
        {
            var (size, least) = (0, long.MaxValue);
            for (var word = first; word < rivals.Length; word++)
                rivals[word] = uncovered[word];
            for (var word = first; word < rivals.Length; word++)
            {
                while (rivals[word] != 0)
                {
                    var vertex = _clique[size++] = (64 * word) + BitOperations.TrailingZeroCount(rivals[word]);
                    var conflicts = _conflicts[vertex];
                    least = Math.Min(least, left[vertex]);
                    for (var later = word; later < rivals.Length; later++)
                        rivals[later] &= conflicts[later];
                }
            }

            bound += size == 0 ? 0 : least;
            _ticks += 10 + (size * (6 + (rivals.Length / 2)));
            foreach (var vertex in _clique.AsSpan(0, size))
            {
                if ((left[vertex] -= least) > 0)
                    continue;
                uncovered[vertex >> 6] ^= 1UL << vertex;
                if (bound > needed)
                    node.Branches.Add((vertex, bound));
            }
        }
    }

    private sealed class Node(ulong[] candidates)
    {
        public ulong[] Candidates => candidates;

        /// <summary>They are taken from the back, each with a bound on what it and all before it can add.</summary>
        public List<(int Vertex, long Bound)> Branches { get; } = [];

        public int Taken { get; set; }

        public long Weight { get; set; }
    }
}
