using System.Numerics;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>
/// Branching. A node is closed once it reaches the ceiling, or else deferred with its bound. A deferred node is resumed from the root and
/// its decisions alone, which brings back what was removed on the way and so loses no assignment.
/// </summary>
internal sealed class SearchTree<T>(Costs<T> costs, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private readonly (int, int) _root = costs.Mark;
    private readonly Stack<((int, int) Mark, Route Route, T Bound)> _secondBranches = [];
    private readonly Dictionary<long, (Route? Route, T Bound)> _deferred = [];
    private long _numbered;
    private Route? _route;
    private T _inherited = -costs.Infinity;

    /// <summary>False between the end of one subtree and the next <see cref="Resume"/>.</summary>
    public bool IsAtNode { get; private set; } = true;

    /// <summary>The least bound of the deferred nodes.</summary>
    public T OpenBound => _deferred.Values.Aggregate(costs.Infinity, (least, node) => T.Min(least, node.Bound));

    private T Bound => T.Max(_inherited, costs.Bound);

    public void Branch()
    {
        var x = reader.Index(costs.Domains.Sizes.Count);
        var (kept, rest) = (new ulong[costs.Domains.Words(x)], new ulong[costs.Domains.Words(x)]);
        for (var word = 0; word < kept.Length; word++)
            rest[word] = ~(kept[word] = reader.Word());
        _secondBranches.Push((costs.Mark, new(_route, x, rest), _inherited = Bound));
        Apply(_route = new(_route, x, kept));
    }

    public void Close()
    {
        Require(Bound >= costs.LowestCeiling, "the node's bound is below the ceiling");
        Leave();
    }

    public void Defer()
    {
        _deferred[_numbered++] = (_route, Bound);
        Leave();
    }

    public void Resume()
    {
        Require(!IsAtNode, "the last subtree is not finished");
        Require(_deferred.Remove(reader.Natural(), out var node), "there is no such deferred node");
        (_route, _inherited, IsAtNode) = (node.Route, node.Bound, true);
        for (var route = _route; route is not null; route = route.Parent)
            Apply(route);
    }

    private void Leave()
    {
        IsAtNode = _secondBranches.TryPop(out var next);
        costs.Undo(IsAtNode ? next.Mark : _root);
        (_route, _inherited) = (next.Route, next.Bound);
        if (IsAtNode)
            Apply(next.Route);
    }

    private void Apply(Route decision)
    {
        for (var word = 0; word < decision.Values.Length; word++)
            costs.Domains.Keep(decision.Variable, word, decision.Values[word]);
        costs.MoveLeastToConstant(decision.Variable);
    }

    /// <summary>A decision that keeps some values of a variable, below the decisions before it.</summary>
    private sealed record Route(Route? Parent, int Variable, ulong[] Values);
}
