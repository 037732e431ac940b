using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>The depth-first search of one subtree, under any assignment of its separator.</summary>
internal sealed class SubtreeSearch : DepthFirstSearch
{
    private readonly Subtrees _subtrees;
    private readonly Allowance _allowance;
    private long _upperBound;
    private int[]? _best;

    public SubtreeSearch(Cluster cluster, SearchSpace space, Consistency consistency, Allowance allowance)
        : base(space with { Compiled = cluster.Compiled }, consistency) =>
        (_subtrees, _allowance) = (new Subtrees(cluster, State, allowance, child => new(child, space, consistency, allowance)), allowance);

    public long Ticks => State.Ticks;

    protected override long UpperBound => _upperBound;

    protected override bool[] Eligible => _subtrees.Cluster.IsOwn;

    protected override bool ShouldYield => _allowance.IsSpent;

    /// <summary>The result means nothing if the allowance is spent afterwards.</summary>
    public Good Solve(int[] separator, long lowerBound, long upperBound, long ticks)
    {
        (_upperBound, _best, _subtrees.Deadline) = (upperBound, null, State.Ticks + ticks);
        var root = State.Mark();
        for (var x = 0; x < separator.Length; x++)
            State.Apply(new(x, Branch.Assign, separator[x]));
        if (ticks <= 0 || !Explore(new OpenNode(null, lowerBound), long.MaxValue, _subtrees.Deadline.Value, null))
            _allowance.IsSpent = true;
        State.Undo(root);
        FlushStatistics();
        return new Good(_upperBound, _best);
    }

    protected override bool Propagate() => _subtrees.Propagate(_upperBound);

    protected override void OnSolution(int[] solution) => (_upperBound, _best) = (State.LowerBound, [.. _subtrees.Complete(solution)]);
}
