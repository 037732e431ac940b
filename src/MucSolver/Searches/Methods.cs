using MucWcsp.Backends;
using MucWcsp.Mucs;

namespace MucWcsp.Searches;

/// <summary>Prepares the network as each method wants it, and runs the method.</summary>
internal static class Methods
{
    public static void CheckSupport(Network network, SolverOptions options)
    {
        if (options.Valuation == Valuation.Sum)
            return;
        if (options.Method is not (Method.Auto or Method.Bnb))
            throw new LimitException("this method can only minimise a sum; the max and lex valuations need the method auto or bnb");
        if (network.Units.Maximize || network.Units.Offset != 0)
            throw new LimitException("the max and lex valuations need a minimisation without negative costs");
    }

    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        if (options.Method == Method.Resolution)
            ResolutionMethod.Run(incumbent, options);
        else if (incumbent.Top == 0)
            incumbent.Prove("preprocessing");
        else if (options.Valuation != Valuation.Sum)
            ValuationMethod.Run(incumbent, options);
        else if (options.Method == Method.Auto)
            Portfolio.Auto.Run(incumbent, options);
        else if (options.Method is Method.Edac or Method.Bnb)
            BranchAndBoundMethod.Run(incumbent, options);
        else
            RunMucMethod(incumbent, options);
    }

    private static void RunMucMethod(Incumbent incumbent, SolverOptions options)
    {
        using var split = new SplitNetwork(
            incumbent,
            options.Method switch
            {
                Method.CompleteNoMuc => Preparation.None,
                Method.Gmr => Preparation.Split,
                _ => Preparation.Reduce | Preparation.Split,
            },
            startGreedily: true
        );
        var budget = options.MemoryBudget / Math.Clamp(split.Parts.Count, 1, options.Threads);
        void Each(Action<FrontOracle> search, bool isGreedy = false) =>
            Workers.ForEach(split.Parts, options.Threads, incumbent, part => search(FrontOracle.Create(part, options, isGreedy)));
        void Report(bool fitted) =>
            incumbent.Message = fitted
                ? incumbent.Message
                : $"the queue of fronts reached its memory budget of {options.MemoryBudget >> 20} MB";

        Each(oracle => oracle.FindAnySolution());
        if (options.Method == Method.CompleteNoMuc)
            Each(oracle => Report(CompleteSearchNoMuc.Run(oracle, budget)));
        else
            Each(oracle => new GreedySearch(oracle).Run(long.MaxValue), isGreedy: true);
        if (options.Method == Method.Complete)
            Each(oracle => Report(new CompleteSearch(oracle).Run(budget)));
        if (options.Method == Method.HittingSet)
            Each(oracle => Report(new HittingSetSearch(oracle, options.Seed).Run(budget)));
        if (options.Method == Method.Gmr && incumbent.Best is null)
            incumbent.Message = "the greedy relaxations reached the upper bound";
    }
}
