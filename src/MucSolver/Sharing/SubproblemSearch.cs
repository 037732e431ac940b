using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.Proving;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Solving;

namespace MucWcsp.Sharing;

/// <summary>A task's hybrid search of one part, which keeps what it has learned of the variables from one subproblem to the next.</summary>
internal sealed class SubproblemSearch
{
    // Past this many open nodes the search is depth first, so that what a task hands back stays small.
    private const int Capacity = 64;

    private readonly SearchSpace _space;
    private readonly HybridSearch[] _workers;

    public SubproblemSearch(Subproblem part, byte[] costMoves, SolverOptions options)
    {
        part.Saved = new(costMoves.Length == 0 ? [] : new() { [Reformulation.Name] = costMoves });
        var context = new EngineContext(part, options.Seed, options.MemoryBudget);
        Reformulation.Resume(context);
        _space = context.BestSpace with { Bounds = new SolutionsOnly(part), Open = new(Capacity) };
        _workers = [.. Enumerable.Range(0, options.Threads).Select(_ => HybridSearch.On(_space))];
    }

    /// <summary>Returns what is left of the nodes, also after a stop. Only one thread asks <paramref name="isOver"/>.</summary>
    public byte[] Run(byte[] nodes, Incumbent incumbent, long sliceTicks, Func<bool> isOver)
    {
        Binary.Read(nodes, reader => _space.Open.Replace(SavedNodes.Read(reader, _space)));
        var (started, hasEnded) = (-1, false);
        try
        {
            Workers.Run(_workers.Length, incumbent, () =>
            {
                var number = Interlocked.Increment(ref started);
                try
                {
                    do
                        _workers[number].Run(sliceTicks);
                    while (!_workers[number].IsExhausted && !Volatile.Read(ref hasEnded) && !(number == 0 && isOver()));
                }
                catch (OperationCanceledException) when (_space.Bounds.Stop.IsCancellationRequested)
                {
                    // The node that was taken stays whole, and no other subproblem of this part follows.
                }

                Volatile.Write(ref hasEnded, true);
            });
        }
        catch (OperationCanceledException) when (incumbent.Stop.IsCancellationRequested)
        {
            // What is left goes back all the same.
        }

        return Binary.Bytes(writer => SavedNodes.Write(writer, _space, _space.Open.Snapshot()));
    }

    /// <summary>The bound of a subproblem says nothing of its part.</summary>
    private sealed class SolutionsOnly(Subproblem part) : IBounds
    {
        public long Cost => part.Cost;

        public long LowerBound => part.LowerBound;

        public int[]? Best => part.Best;

        public CancellationToken Stop => part.Stop;

        public Statistics Statistics => part.Statistics;

        public bool Offer(int[] assignment, string engine) => part.Offer(assignment, engine);

        public void RaiseLowerBound(long bound, string engine, IDerivation? derivation = null) { }
    }
}
