using System.Runtime.CompilerServices;
using MucWcsp.Backends.Inference;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Branch and bound on a <see cref="SpinGlass"/>, for cuts, quadratic Boolean problems and Max-2-SAT. Arc consistency sees nothing in a
/// frustrated cycle, and the semidefinite bound does. A branch ties a variable to the reference spin, number zero, by either sign.
/// </summary>
internal sealed class SemidefiniteSearch : IEngine
{
    private const string Name = "sdp";

    // Beyond this, the relaxation alone hardly ever closes the tree.
    private const int MostVariables = 130;
    private const int MostSweeps = 24;
    private const int SweepsPerTrial = 4;

    // The likelier branch goes first and is the larger, so the tree is smaller than its finished share suggests.
    private const double Skew = 0.6;

    private readonly TableNetwork _network;
    private readonly IBounds _bounds;
    private readonly Node[] _path;
    private readonly double[] _scratch;
    private int _depth;
    private double _done;
    private long _ticks;

    public SemidefiniteSearch(TableNetwork network, IBounds bounds, int seed)
    {
        var count = network.Sizes.Length + 1;
        (_network, _bounds, _scratch, _path) = (network, bounds, new double[count * count], new Node[count]);
        var root = (_path[0] = new Node(new SpinGlass(count), [.. Enumerable.Range(-1, count)])).Glass;
        foreach (var function in network.Functions)
        {
            var costs = Array.ConvertAll(function.Table.AllCosts(), cost =>
                (double)Math.Min(cost, bounds.Cost) / function.Table.TupleCount
            );
            root.Constant += costs.Sum();
            if (function.Variables is [var only])
                root[0, only + 1] += costs[0] - costs[1];
            if (function.Variables is not [var x, var y])
                continue;
            root[0, x + 1] += costs[0] + costs[1] - costs[2] - costs[3];
            root[0, y + 1] += costs[0] - costs[1] + costs[2] - costs[3];
            root[x + 1, y + 1] += costs[0] - costs[1] - costs[2] + costs[3];
        }

        root.Scatter(new Random(seed));
        for (var sweep = 0; sweep < 4 * MostSweeps; sweep++)
            root.Mix();
        Choose(_path[0]);
        bounds.Saved?.Read(Name, Restore);
    }

    public bool IsExhausted => _depth < 0;

    public double? TicksLeft => _ticks * (Math.Pow(_done, -Skew) - 1);

    public static Entry? Enter(EngineContext context) =>
        Applies(context.Network) && !context.IsMostlyHard
            ? new(Name, Role.Prover, seed => new SemidefiniteSearch(context.Network, context.Part, seed))
            : null;

    public static bool Applies(TableNetwork network) =>
        network is { Globals.Length: 0, Sizes.Length: > 0 and <= MostVariables }
        && Array.TrueForAll(network.Sizes, size => size == 2)
        && Array.TrueForAll(network.Functions, function => function.Variables.Length <= 2)
        && network.Functions.Sum(f => (double)f.Table.AllCosts().Max(cost => Math.Min(cost, network.Top))) <= SpinGlass.LargestTotal;

    public long Run(long ticks)
    {
        var (start, nodes) = (_ticks, 0);
        for (; _depth >= 0 && _ticks - start < ticks; nodes++)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            var node = _path[_depth];
            if (node.Taken == 2)
            {
                _depth--;
                continue;
            }

            node.Sign = node.Taken++ == 0 ? node.Sign : -node.Sign;
            var (child, count) = (ChildOf(_depth), node.Glass.Count - 1);
            if (count == 1 && child.Glass.Constant < _bounds.Cost)
                Offer();
            if (count == 1 || IsCutOff(child.Glass))
                _done += Math.Pow(0.5, _depth + 1);
            else
                Choose(_path[++_depth]);
        }

        _bounds.Statistics.Add(Counter.Nodes, nodes);
        if (IsExhausted)
            _bounds.RaiseLowerBound(_bounds.Cost, Name);
        _bounds.Saved?.Put(Name, Save);
        return _ticks - start;
    }

    private Node ChildOf(int depth)
    {
        var (node, count) = (_path[depth], _path[depth].Glass.Count - 1);
        var child = _path[depth + 1] ??= new Node(new SpinGlass(count), new int[count]);
        child.Glass.Merge(node.Glass, 0, node.Chosen, node.Sign);
        for (var k = 0; k < count; k++)
            child.Variables[k] = node.Variables[k == node.Chosen ? count : k];
        return child;
    }

    private void Save(BinaryWriter writer)
    {
        writer.Put(_depth, _ticks);
        writer.Write(_done);
        foreach (var node in _path.AsSpan(0, _depth + 1))
            writer.Put(node.Variables[node.Chosen], node.Sign, node.Taken);
    }

    private void Restore(BinaryReader reader)
    {
        (_depth, _ticks, _done) = (reader.Int(), reader.Long(), reader.ReadDouble());
        for (var depth = 0; depth <= _depth; depth++)
        {
            var node = depth == 0 ? _path[0] : ChildOf(depth - 1);
            (node.Chosen, node.Sign, node.Taken) = (Array.IndexOf(node.Variables, reader.Int()), reader.Int(), reader.Int());
        }
    }

    private bool IsCutOff(SpinGlass glass)
    {
        var (best, size) = (_bounds.Cost - 1, (long)glass.Count);
        _ticks += 500 + (size * size);
        for (var sweep = 1; sweep <= MostSweeps; sweep++)
        {
            _ticks += size * (30 + (size / 2));
            var estimate = glass.Mix();
            if (sweep % SweepsPerTrial != 0)
                continue;
            if (estimate <= best)
                return false;
            _ticks += size * size * (3 + (size / 24));
            if (glass.Exceeds(best, _scratch))
                return true;
        }

        return false;
    }

    /// <summary>Takes the spin that is tied most heavily to the others, at the sign that the relaxation leans to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Choose(Node node)
    {
        var (glass, most) = (node.Glass, -1.0);
        for (var i = 1; i < glass.Count; i++)
        {
            double weight = 0;
            for (var j = 0; j < glass.Count; j++)
                weight += glass[i, j] * glass[i, j];
            if (weight > most)
                (most, node.Chosen, node.Sign) = (weight, i, glass.Agreement(0, i) >= 0 ? 1 : -1);
        }

        node.Taken = 0;
    }

    private void Offer()
    {
        var assignment = new int[_network.Sizes.Length];
        foreach (var node in _path.AsSpan(0, _depth + 1))
            assignment[node.Variables[node.Chosen]] = node.Sign > 0 ? 0 : 1;
        _bounds.Offer(assignment, Name);
    }

    private sealed class Node(SpinGlass glass, int[] variables)
    {
        public SpinGlass Glass => glass;

        /// <summary>The network's variable for each spin.</summary>
        public int[] Variables => variables;

        public int Chosen { get; set; }

        public int Sign { get; set; }

        public int Taken { get; set; }
    }
}
