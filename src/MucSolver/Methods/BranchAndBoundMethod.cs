using MucWcsp.Backends;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Portfolio;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>
/// The methods bnb and edac. The threads go round the unsolved parts, so that all get a solution early. Where a part
/// falls into pieces once a few variables are assigned, a search that solves those apart takes turns with the others.
/// </summary>
internal static class BranchAndBoundMethod
{
    // Enough to finish a tiny part, which then needs no threads.
    private const long OpeningTicks = 2_000_000;

    // For each function. A search that ends sooner than this never pays for a tree decomposition.
    private const long TicksToDecompose = 20_000;

    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        var (name, consistency) = options.Method == Method.Edac ? ("edac", Consistency.Edac) : ("bnb", options.Consistency);
        var isPlain = options.Search == SearchStrategy.Dfs;
        using var split = new SplitNetwork(
            incumbent,
            isPlain ? Preparation.Merge : Preparation.Reduce | Preparation.Split,
            startGreedily: false
        );
        incumbent.RootLowerBound = Math.Min(split.Constant, incumbent.Top);
        void AddRoot(DepthFirstSearch search) =>
            incumbent.RootLowerBound = Math.Min(incumbent.Top, Cost.Add(incumbent.RootLowerBound.Value, search.RootLowerBound));
        if (isPlain)
        {
            Workers.ForEach(split.Parts, 1, incumbent, part =>
            {
                var search = new PlainSearch(new(CompiledNetwork.Create(part.Network, part.Cost, part.Stop), part), consistency, name);
                AddRoot(search);
                search.Run();
            });
            return;
        }

        var capacity = options.MemoryBudget / OpenNodes.BytesPerNode / Math.Max(1, 2 * split.Parts.Count);
        var scheduler = new Scheduler(incumbent, options.Logger);
        void Enter(Subproblem part)
        {
            // Any solution is likely to bring the costs within 32-bit lanes.
            if (!CompiledNetwork.Fits(part.Network, part.Cost, 32))
                part.Offer(GreedyStart.Assignment(part.Network, part.Stop), GreedyStart.Name);
            var (compiled, open) = (
                CompiledNetwork.Create(part.Network, EngineContext.TopFor(part, part.Cost), part.Stop),
                new OpenNodes(capacity)
            );
            var space = SavedNodes.Resume(new(compiled, part) { Open = open }, reformulations: 0);
            var first = new HybridSearch(space, consistency, open, name);
            AddRoot(first);
            first.Run(OpeningTicks);
            if (part.IsSolved)
                return;
            var workers = new Entry(name, Role.Prover, copy => copy == 0 ? first : new HybridSearch(space, consistency, open, name));
            for (var copy = 0; copy < options.Threads; copy++)
                scheduler.Add(new Arm(workers, part, copy: copy));
            DecompositionSearch? Split() =>
                DecompositionSearch.IfWorthwhile(DecompositionSearch.Decompose(part.Network, part.Stop), space, consistency, capacity);
            var setUp = TicksToDecompose * part.Network.Functions.Length;
            if (new Entry(DecompositionSearch.Name, Role.Prover, _ => Split()) { SetUp = setUp }.AdmittedTo(part) is { } entry)
                scheduler.Add(new Arm(entry, part));
        }

        foreach (var part in split.Parts)
            part.Run(() => Enter(part));
        Workers.Run(options.Threads, incumbent, scheduler.Work);
    }
}
