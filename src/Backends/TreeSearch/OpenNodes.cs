using System.Runtime.InteropServices;
using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>The decisions from the root to a node. Nodes share their common prefixes.</summary>
internal sealed record Route(Route? Parent, Decision Decision, int Depth);

/// <summary>An unexplored subtree, a lower bound on it, and its number in a proof.</summary>
internal readonly record struct OpenNode(Route? Route, long LowerBound, long Number = 0);

/// <summary>
/// The frontier of hybrid best-first search, shared by the workers. Past its capacity new nodes go on a stack that
/// is emptied first, which makes the search depth first and stops the growth.
/// </summary>
internal sealed class OpenNodes
{
    /// <summary>A node's entry and its share of the paths.</summary>
    public const int BytesPerNode = 160;

    private readonly PriorityQueue<OpenNode, (long, int)> _best = new();
    private readonly Stack<(OpenNode Node, long Least)> _overflow = [];
    private readonly List<OpenNode> _taken = [];
    private readonly Lock _lock = new();
    private readonly long _capacity;

    public OpenNodes(long capacity)
    {
        _capacity = capacity;
        _best.Enqueue(default, default);
    }

    /// <summary>Whether a worker found nothing to take, so that the others should hand their subtrees back.</summary>
    public bool IsStarving { get; private set; }

    /// <summary>The share of the tree that is unexplored, if the two branches of a node count alike.</summary>
    public double Share { get; private set; } = 1;

    /// <summary>The least bound of all that is unexplored, taken nodes included.</summary>
    public long LowerBound
    {
        get
        {
            lock (_lock)
            {
                var least = _best.TryPeek(out var best, out _) ? best.LowerBound : Cost.Forbidden;
                foreach (var node in _taken)
                    least = Math.Min(least, node.LowerBound);
                return _overflow.TryPeek(out var top) ? Math.Min(least, top.Least) : least;
            }
        }
    }

    public bool TryTake(long upperBound, out OpenNode node)
    {
        lock (_lock)
        {
            while (_overflow.Count > 0 || _best.Count > 0)
            {
                node = _overflow.Count > 0 ? _overflow.Pop().Node : _best.Dequeue();
                if (node.LowerBound < upperBound)
                {
                    _taken.Add(node);
                    return true;
                }

                Share -= ShareOf(node);
            }

            (IsStarving, node) = (true, default);
            return false;
        }
    }

    /// <summary>Replaces a taken node with what is left of its subtree.</summary>
    public void Return(OpenNode node, List<OpenNode> rest)
    {
        lock (_lock)
        {
            var place = 0;
            while (!ReferenceEquals(_taken[place].Route, node.Route) || _taken[place].LowerBound != node.LowerBound)
                place++;
            _taken.RemoveAt(place);
            Share -= ShareOf(node);
            Add(CollectionsMarshal.AsSpan(rest));
        }
    }

    /// <summary>All that is unexplored at this moment, with each taken node whole.</summary>
    public List<OpenNode> Snapshot()
    {
        lock (_lock)
            return [.. _best.UnorderedItems.Select(item => item.Element), .. _overflow.Reverse().Select(item => item.Node), .. _taken];
    }

    /// <summary>Starts from other nodes. No worker may hold one.</summary>
    public void Replace(OpenNode[] nodes)
    {
        lock (_lock)
        {
            _best.Clear();
            _overflow.Clear();
            Share = 0;
            Add(nodes);
        }
    }

    private static double ShareOf(OpenNode node) => Math.ScaleB(1, -(node.Route?.Depth ?? 0));

    private void Add(ReadOnlySpan<OpenNode> nodes)
    {
        IsStarving = false;
        foreach (var open in nodes)
        {
            Share += ShareOf(open);
            if (_best.Count < _capacity)
                _best.Enqueue(open, (open.LowerBound, -(open.Route?.Depth ?? 0)));
            else
                _overflow.Push((open, _overflow.TryPeek(out var top) ? Math.Min(top.Least, open.LowerBound) : open.LowerBound));
        }
    }
}
