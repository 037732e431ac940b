namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// Backtracking over a tree decomposition (BTD), with hybrid best-first search in the root cluster. A search branches
/// only on its cluster's variables. Each subtree below is solved by itself, in a state of its own, and what is
/// learnt of it is recorded under its separator's values.
/// </summary>
internal sealed class TreeSearch : HybridSearch
{
    private readonly Allowance _allowance = new();
    private readonly Subtrees _subtrees;

    public TreeSearch(Cluster root, SearchSpace space, OpenNodes open)
        : base(space, Consistency.Edac, open, "btd") => _subtrees = new Subtrees(root, space, State, _allowance);

    protected override bool[] Eligible => _subtrees.Cluster.IsOwn;

    protected override bool ShouldYield => _allowance.IsSpent;

    protected override bool Propagate() => _subtrees.Propagate(UpperBound);

    protected override void OnSolution(int[] solution) => base.OnSolution(_subtrees.Complete(solution));

    protected override bool TakeAbandoned()
    {
        if (!_allowance.IsSpent) return false;
        (_allowance.Ticks, _allowance.IsSpent) = (2 * _allowance.Ticks, false);
        return true;
    }
}

/// <summary>How long the search of one subtree may take. When it is spent, the dive is abandoned so that other engines get their turn.</summary>
internal sealed class Allowance
{
    public long Ticks { get; set; } = 20_000_000;

    public bool IsSpent { get; set; }
}
