using MucWcsp.Backends;
using MucWcsp.Solving;

namespace MucWcsp.Mucs;

/// <summary>What the MUC methods have in common: the parts of the network, a first solution of each, and a thread for each.</summary>
internal sealed class MucRun(Incumbent incumbent, SolverOptions options, Preparation preparation) : IDisposable
{
    private readonly SplitNetwork _split = new(incumbent, preparation, startGreedily: true);

    public void FindAnySolution() => Each(isGreedy: false, oracle => oracle.FindAnySolution());

    public void RelaxGreedily(bool exchanges = false) => Each(isGreedy: true, oracle =>
        {
            // A run that was killed in this phase may well be killed in it again, so it is not taken up.
            const string Record = "gmr";
            if (oracle.Bounds.Saved?[Record] is not null)
                return;
            oracle.Bounds.Saved?.Put(Record, _ => { });
            new GreedySearch(oracle).Run();
            if (exchanges)
                new Exchanges(oracle, options.Seed).Run();
        });

    /// <summary>Runs a search that gets a memory budget, and returns false if it outgrows that.</summary>
    public void Search(Func<FrontOracle, long, bool> search) =>
        Each(isGreedy: false, oracle =>
        {
            if (!search(oracle, options.MemoryBudget / Math.Clamp(_split.Parts.Count, 1, options.Threads)))
                incumbent.Message = $"the queue of fronts reached its memory budget of {options.MemoryBudget >> 20} MB";
        });

    public void Dispose() => _split.Dispose();

    private void Each(bool isGreedy, Action<FrontOracle> search) =>
        Workers.ForEach(_split.Parts, options.Threads, incumbent, part => search(FrontOracle.Create(part, options, isGreedy)));
}
