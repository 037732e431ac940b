using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Proving;
using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Methods;

/// <summary>The method resolution and its proof file. It has no preprocessing, because a proof must account for every step.</summary>
internal static class ResolutionMethod
{
    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        var tabulator = Tabulator.TablesOnly(incumbent.Network, incumbent.Top, incumbent.Stop);

        // Resolution has no solution until it ends. One of cost zero would end the solve before the proof, so it waits.
        var greedy = tabulator.Restore(GreedyStart.Assignment(tabulator.Network, incumbent.Stop));
        if (incumbent.Network.Evaluate(greedy) > 0 || options.ProofPath is null)
            incumbent.Offer(greedy, GreedyStart.Name);
        (int[]? Solution, long Bound) outcome = default;
        void Derive(TextWriter? proof)
        {
            proof?.Write($"mucwcsp-proof 1\nbound {incumbent.Top}\nnetwork {Fingerprint.Of(tabulator.Network)}\n");
            var search = new ResolutionSearch(tabulator.Network, options.MemoryBudget, incumbent, proof);
            outcome = (search.Run() is { } values ? tabulator.Restore(values) : null, search.Empty);
            proof?.WriteLine(outcome.Solution is null ? "infeasible" : $"optimum {outcome.Bound}\n{string.Join(' ', outcome.Solution)}");
        }

        void WriteProof(string path)
        {
            var hasBegun = false;
            try
            {
                AtomicFile.WriteText(path, proof =>
                {
                    hasBegun = true;
                    Derive(proof);
                });
            }
            catch (Exception error) when (hasBegun && Spool.CauseOf(error) is { } cause)
            {
                incumbent.ProofFailure = cause;
                Derive(null);
            }
        }

        try
        {
            if (options.ProofPath is null)
                Derive(null);
            else
                WriteProof(options.ProofPath);
        }
        catch (InsufficientMemoryException)
        {
            incumbent.Offer(greedy, GreedyStart.Name);
            incumbent.Message =
                $"the clauses reached the memory budget of {options.MemoryBudget >> 20} MB: the network is too wide for resolution";
            return;
        }

        if (outcome.Solution is not null)
            incumbent.Offer(outcome.Solution, ResolutionSearch.Name);
        incumbent.RaiseLowerBound(outcome.Bound, ResolutionSearch.Name);
        if (outcome.Bound == incumbent.Top)
            incumbent.Prove(ResolutionSearch.Name);
    }
}
