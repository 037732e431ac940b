using MucWcsp.Backends.Propagation;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Backtracking over a tree decomposition (BTD), with hybrid best-first search in the root cluster. A search branches
/// only on its cluster's variables. Each subtree below is solved by itself, in a state of its own, and what is
/// learnt of it is recorded under its separator's values.
/// </summary>
internal sealed class DecompositionSearch : HybridSearch
{
    public const string Name = "btd";
    public const int WidestDecomposition = 32;
    private const int MostVariables = 20_000;

    private readonly Allowance _allowance = new();
    private readonly Subtrees _subtrees;

    public DecompositionSearch(Cluster root, SearchSpace space, Consistency consistency, OpenNodes open)
        : base(space, consistency, open, Name)
    {
        _subtrees = new Subtrees(root, State, _allowance, child => new SubtreeSearch(child, space, consistency, _allowance));
        if (space.Bounds.Saved is { } saved)
            SavedGoods.Resume(saved, root, space, open);
    }

    protected override bool[] Eligible => _subtrees.Cluster.IsOwn;

    protected override bool ShouldYield => _allowance.IsSpent;

    public static new Entry? Enter(EngineContext context) =>
        new(Name, Role.Prover, _ =>
            context.Tree is null ? null : IfWorthwhile(context.Tree, context.BestSpace, Consistency.Edac, context.OpenNodeCapacity)
        )
        {
            FollowsReformulations = true,
            SetUp = context.Passes(10) + context.DecomposingTicks + context.CompilingTicks,
        };

    /// <summary>
    /// Null unless the decomposition is worth its overhead: it is narrow, and its largest cluster is a small share of the
    /// network.
    /// </summary>
    public static DecompositionSearch? IfWorthwhile(TreeDecomposition? tree, SearchSpace space, Consistency consistency, long capacity)
    {
        var variables = space.Network.Sizes.Length;
        if (tree is null || 2 * tree.Width > variables || !CompiledNetwork.Fits(space.Network, space.Compiled.Top, 64))
            return null;
        var root = Cluster.Of(space.Compiled, tree, space.Bounds.Stop);
        return 2 * root.Size > variables ? null : new DecompositionSearch(root, space, consistency, new OpenNodes(capacity));
    }

    /// <summary>The min-fill decomposition, unless it is too wide or the network too large to be of use.</summary>
    public static TreeDecomposition? Decompose(TableNetwork network, CancellationToken stop) =>
        network.Sizes.Length > MostVariables || network.Globals.Length > 0
            ? null
            : TreeDecomposition.MinFill(network.Neighbours, WidestDecomposition, stop);

    protected override bool Propagate() => _subtrees.Propagate(UpperBound);

    protected override void OnSolution(int[] solution) => base.OnSolution(_subtrees.Complete(solution));

    protected override bool TakeAbandoned()
    {
        if (!_allowance.IsSpent)
            return false;
        (_allowance.Ticks, _allowance.IsSpent) = (2 * _allowance.Ticks, false);
        return true;
    }
}

/// <summary>
/// How long the search of one subtree may take. When it is spent, the dive is abandoned so that other engines get their turn.
/// </summary>
internal sealed class Allowance
{
    public long Ticks { get; set; } = 20_000_000;

    public bool IsSpent { get; set; }
}
