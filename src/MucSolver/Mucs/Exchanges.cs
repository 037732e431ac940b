using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// GMR's second thoughts. The paper relaxes each MUC once and for all, though a relaxation that a later MUC forces may cure the earlier one
/// too. So a relaxed constraint is brought down again, the MUCs that this causes are relaxed elsewhere, and what that frees is taken back.
/// Variables away from it are pinned to the witness, which keeps the MUCs small. A small loss is accepted, to get past ties.
/// </summary>
internal sealed class Exchanges(GreedySearch greedy, FrontOracle oracle, int seed)
{
    // How many variables an exchange leaves unpinned: more would see further, but make each MUC dear.
    private const int FewestFree = 3;
    private const int MostFree = 10;

    // The loss that an exchange may make, on average, as a share of the cost that it set out to save.
    private const double Heat = 0.3;

    // They end when so many for each relaxed constraint have gained nothing, or when they have had their ticks.
    private const int IdlePerRelaxation = 20;
    private const int TimesTheGreedy = 3;
    private const long MostTicks = 2_500_000_000;

    // An exchange also copies and evaluates whole assignments.
    private const long TicksPerConstraint = 100;

    private readonly LayeredNetwork _network = oracle.Network;
    private readonly Random _random = new(seed);

    public void Run()
    {
        var (bounds, until) = (oracle.Bounds, oracle.Ticks + Math.Min(MostTicks, TimesTheGreedy * oracle.Ticks));
        if (bounds.Best is null)
            return;
        oracle.Witness = bounds.Best;
        var relaxed = greedy.FollowWitness(_network.Constraints);
        for (
            var idle = 0;
            relaxed.Count > 0 && idle < IdlePerRelaxation * relaxed.Count && oracle.Ticks < until;
            idle++, until -= _network.Layers.Length * TicksPerConstraint
        )
        {
            // Of two, the one that costs more.
            var (best, w) = (bounds.Cost, _random.GetItems([.. relaxed], 2).MaxBy(greedy.Paid));
            var around = Exchange(w);
            relaxed = [.. relaxed.Union(around).Where(v => greedy.Paid(v) > 0)];
            idle = bounds.Cost < best ? 0 : idle;
        }
    }

    /// <summary>Returns the constraints that it may have changed.</summary>
    private int[] Exchange(int w)
    {
        var (network, witness, free) = (_network.Network, oracle.Witness, Around(w));
        int[] constraints = [.. free.SelectMany(x => network.FunctionsOn[x]).Distinct()];
        var (before, loss) = (
            Cost.Sum(constraints.Select(greedy.Paid)),
            long.CreateSaturating(-Math.Log(1 - _random.NextDouble()) * Heat * greedy.Paid(w))
        );
        var reached = constraints
            .SelectMany(v => network.Functions[v].Variables)
            .Concat(network.Linears.SelectMany(linear => linear.Variables));
        oracle.Pin(reached.Distinct().Except(free));
        if (greedy.TryExchange(w, constraints, _random) && Cost.Sum(constraints.Select(greedy.Paid)) <= Cost.Add(before, loss))
        {
            if (Cost.Sum(constraints.Select(greedy.Paid)) < before)
                oracle.Bounds.Offer(oracle.Witness, oracle.Engine);
        }
        else
        {
            oracle.Witness = witness;
        }

        oracle.Pin([]);
        greedy.FollowWitness(constraints);
        return constraints;
    }

    /// <summary>A constraint's variables, and some that are tied to several of those before.</summary>
    private HashSet<int> Around(int w)
    {
        const int Draws = 3;
        var neighbours = _network.Network.Neighbours;
        List<int> chosen = [.. _network.Network.Functions[w].Variables];
        HashSet<int> free = [.. chosen];
        for (var tries = _random.Next(FewestFree, MostFree + 1) - chosen.Count; tries > 0; tries--)
        {
            var from = neighbours[chosen[_random.Next(chosen.Count)]];
            if (
                from.Length > 0
                && _random.GetItems(from, Draws).MaxBy(y => free.Contains(y) ? -1 : neighbours[y].Count(free.Contains)) is var next
                && free.Add(next)
            )
                chosen.Add(next);
        }

        return free;
    }
}
