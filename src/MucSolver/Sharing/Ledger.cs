using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Tables;

namespace MucWcsp.Sharing;

/// <summary>
/// The open subproblems of one part. Between them they hold every node that may have a better solution, because one leaves only in exchange
/// for a report of what is left of it. So their least bound is the part's, and together they are the open nodes of a checkpoint.
/// </summary>
internal sealed class Ledger
{
    private const string Name = "tasks";

    private readonly Dictionary<long, (OpenNode[] Nodes, long LowerBound)> _open = [];
    private readonly Lock _lock = new();
    private readonly SearchSpace _space;
    private readonly int _number;
    private readonly int _wanted;
    private readonly string _digest;
    private readonly Func<long> _newId;

    /// <summary>Takes over the context's open nodes, after a search that goes on until there are about <paramref name="wanted"/>.</summary>
    public Ledger(EngineContext context, int number, int wanted, Func<long> newId)
    {
        const int MostStepsPerNode = 4;
        const int TicksPerCountedNode = 100;
        (Part, _space, _number, _wanted, _digest, _newId) = (
            context.Part,
            context.BestSpace,
            number,
            wanted,
            Digest.Of(context.Network),
            newId
        );
        var (search, nodes) = (HybridSearch.On(_space), _space.Open.Snapshot());
        for (var step = 0; step < MostStepsPerNode * wanted && nodes.Count < wanted && !search.IsExhausted; step++)
        {
            search.Run(1 + (TicksPerCountedNode * nodes.Count));
            nodes = _space.Open.Snapshot();
        }

        Cut(nodes, wanted);

        // The space keeps its own nodes, because a checkpoint that is under way may yet read those.
        Part.Saved?.Follow(SavedNodes.Name(context.Reformulations), writer => SavedNodes.Write(writer, _space, Snapshot()));
    }

    public Subproblem Part { get; }

    public IReadOnlyCollection<long> Open => _open.Keys;

    public int Closed { get; private set; }

    public Order OrderOf(long id) =>
        new(
            id,
            _number,
            _digest,
            Part.Saved?[Reformulation.Name] ?? [],
            Binary.Bytes(writer => SavedNodes.Write(writer, _space, _open[id].Nodes))
        );

    /// <summary>Returns the subproblems that take the reported one's place; null if that one was not open.</summary>
    public List<long>? Enter(Report report)
    {
        // The task cut nodes off by its solution, so that must be here before they go.
        if (report.Solution is not null)
            Part.Offer(report.Solution, Name);
        if (!_open.ContainsKey(report.Id))
            return null;
        OpenNode[] left = [];
        Binary.Read(report.Left, reader => left = SavedNodes.Read(reader, _space));
        lock (_lock)
        {
            _open.Remove(report.Id);

            // What has proved hard is at least halved, until that would only fill the memory.
            var pieces = Cut(left, _open.Count >= 2 * _wanted ? 1 : Math.Max(2, _wanted - _open.Count));
            Closed += pieces.Count == 0 ? 1 : 0;
            return pieces;
        }
    }

    /// <summary>Closes what the best solution has overtaken, and raises the part's bound.</summary>
    public void Balance()
    {
        var upperBound = Part.IsSolved ? long.MinValue : _space.Scaled.UpperBound;
        lock (_lock)
            foreach (var (id, _) in _open.Where(open => open.Value.LowerBound >= upperBound).ToList())
                Closed += _open.Remove(id) ? 1 : 0;
        _space.Scaled.RaiseLowerBound(_open.Values.Select(open => open.LowerBound).DefaultIfEmpty(Cost.Forbidden).Min(), Name);
    }

    /// <summary>Deals the nodes out in the order of their bounds, so that the subproblems are about equally hard.</summary>
    private List<long> Cut(IEnumerable<OpenNode> nodes, int most)
    {
        List<long> ids = [];
        var upperBound = _space.Scaled.UpperBound;
        var sorted = nodes.Where(node => node.LowerBound < upperBound).OrderBy(node => (node.LowerBound, node.Route?.Depth));
        foreach (var hand in sorted.Index().GroupBy(node => node.Index % most, node => node.Item))
        {
            ids.Add(_newId());
            _open[ids[^1]] = ([.. hand], hand.First().LowerBound);
        }

        return ids;
    }

    private List<OpenNode> Snapshot()
    {
        lock (_lock)
            return [.. _open.Values.SelectMany(open => open.Nodes)];
    }
}
