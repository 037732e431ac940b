using MucWcsp.Backends;
using MucWcsp.Backends.BranchAndBound;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Searches;

/// <summary>The methods bnb and edac. Every thread goes round the unsolved parts, so that all get a solution early.</summary>
internal static class BranchAndBoundMethod
{
    private const long Slice = 20_000_000;

    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        var (name, consistency) = options.Method == Method.Edac ? ("edac", Consistency.Edac) : ("bnb", options.Consistency);
        var isPlain = options.Search == SearchStrategy.Dfs;
        using var split = new SplitNetwork(incumbent, isPlain ? Preparation.Merge : Preparation.Reduce | Preparation.Split, startGreedily: false);
        incumbent.RootLowerBound = Math.Min(split.Constant, incumbent.Top);
        void AddRoot(DepthFirstSearch search) => incumbent.RootLowerBound = Math.Min(incumbent.Top, Cost.Add(incumbent.RootLowerBound.Value, search.RootLowerBound));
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

        var capacity = options.MemoryBudget / OpenNodes.BytesPerNode / Math.Max(1, split.Parts.Count(part => part.Network.Sizes.Length > 12));
        List<(Subproblem Part, Func<HybridSearch> NewWorker)> unsolved = [];
        foreach (var part in split.Parts)
        {
            part.Run(() =>
            {
                // Any solution is likely to bring the costs within 32-bit lanes.
                if (!CompiledNetwork.Fits(part.Network, part.Cost, 32)) part.Offer(GreedyStart.Assignment(part.Network, part.Stop), GreedyStart.Name);
                var (space, open) = (new SearchSpace(CompiledNetwork.Create(part.Network, part.Cost, part.Stop), part), new OpenNodes(capacity));
                var first = new HybridSearch(space, consistency, open, name);
                AddRoot(first);
                first.Run(Slice / 10);
                if (!part.IsSolved) unsolved.Add((part, () => Interlocked.Exchange(ref first, null) ?? new HybridSearch(space, consistency, open, name)));
            });
        }

        Workers.Run(options.Threads, incumbent, () =>
        {
            var workers = unsolved.ConvertAll(entry => (entry.Part, Search: new Lazy<HybridSearch>(entry.NewWorker)));
            for (; workers.Count > 0; workers.RemoveAll(worker => worker.Part.IsSolved))
            {
                incumbent.Stop.ThrowIfCancellationRequested();
                foreach (var (part, search) in workers) part.Run(() => search.Value.Run(Slice));
            }
        });
    }
}
