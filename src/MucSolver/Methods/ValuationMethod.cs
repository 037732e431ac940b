using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Layering;
using MucWcsp.Mucs;
using MucWcsp.Tables;
using MucWcsp.Valuations;

namespace MucWcsp.Methods;

/// <summary>
/// The max and lex valuations. The default method first finds the lowest layer that all functions can keep to, and under lex goes
/// on from there.
/// </summary>
internal static class ValuationMethod
{
    private const string Name = "layers";

    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        if (options.Method == Method.Bnb)
        {
            if (options.Valuation == Valuation.Max)
                new ValuedSearch<long>(incumbent, new WorstCost(), options.Consistency, cost => cost, () => incumbent.Cost).Run(cost =>
                    cost
                );
            else
                new ValuedSearch<CostProfile>(incumbent, new Lexicographic(), options.Consistency, CostProfile.Of, () =>
                    incumbent.Profile ?? CostProfile.Forbidden
                ).Run(profile => profile.Worst);
            return;
        }

        MinimizeWorst(incumbent, options.Seed);
        if (incumbent.IsProved)
            return;
        if (AsWeightedSum(incumbent.Network, incumbent.Cost) is { } weighted)
            MinimizeSum(weighted, incumbent, options);
        else
            MinimizeCounts(incumbent, options.Seed);
    }

    /// <summary>Binary search on the cap, among the costs that occur where all functions are tables.</summary>
    private static void MinimizeWorst(Incumbent incumbent, int seed)
    {
        var network = incumbent.Network;
        var oracle = new CapOracle(network, incumbent, seed);
        var levels = Levels(network, incumbent.Top);
        while (incumbent.LowerBound < incumbent.Cost)
        {
            var (low, high) = (incumbent.LowerBound, incumbent.Cost - 1);
            var between = levels?.Where(level => level >= low && level <= high).ToArray();
            var cap = incumbent.Best is null || between is [] ? high : between?[between.Length / 2] ?? low + ((high - low) / 2);
            if (oracle.Solve(oracle.AllAt(cap), incumbent.Best ?? new int[network.Sizes.Length]).Solution is { } solution)
                incumbent.Offer(solution, Name);
            else
                incumbent.RaiseLowerBound(levels?.FirstOrDefault(level => level > cap, incumbent.Top) ?? cap + 1, Name);
        }
    }

    /// <summary>Zero and every cost below <paramref name="top"/>, ascending; null unless all functions are tables.</summary>
    private static long[]? Levels(Network network, long top) =>
        network.Functions.All(function => function is TableFunction)
            ?
            [
                .. network
                    .Functions.Cast<TableFunction>()
                    .DistinctBy(f => f.Table)
                    .SelectMany(f => new Layers(f.Table, top).Costs)
                    .Append(0)
                    .Distinct()
                    .Order(),
            ]
            : null;

    /// <summary>
    /// Gives each cost a weight above all that the lower ones can add up to. Null if that overflows, or a function is no table.
    /// </summary>
    private static Network? AsWeightedSum(Network network, long worst)
    {
        if (Levels(network, worst + 1) is not { } levels)
            return null;
        var tables = network.Functions.Cast<TableFunction>().ToArray();
        var uses = tables
            .CountBy(f => f.Table)
            .SelectMany(shared => new Layers(shared.Key, worst + 1).Costs.Select(cost => (cost, shared.Value)))
            .ToLookup(use => use.cost, use => (long)use.Value);
        Dictionary<long, long> weights = new() { [0] = 0 };
        long total = 0;
        foreach (var level in levels.Skip(1))
            if ((total = Cost.Add(total, Cost.Multiply(weights[level] = total + 1, uses[level].Sum()))) > Trust.LargestObjective)
                return null;
        var mapped = tables
            .DistinctBy(f => f.Table)
            .ToDictionary(f => f.Table, f => f.Table.Map(cost => weights.GetValueOrDefault(cost, Cost.Forbidden)));
        return new Network(
            network.Name,
            network.Variables,
            [.. tables.Select(f => new TableFunction(f.Variables, mapped[f.Table]))],
            total + 1,
            new CostUnits()
        );
    }

    private static void MinimizeSum(Network weighted, Incumbent incumbent, SolverOptions options)
    {
        int[]? passed = null;
        void Pass(Incumbent sum, string engine)
        {
            if (sum.Best != passed)
                incumbent.Offer(passed = sum.Best!, engine);
        }

        using var inner = new Incumbent(weighted, Valuation.Sum, weighted.UpperBound, null, Pass, incumbent.Stop)
        {
            Statistics = incumbent.Statistics,
        };
        try
        {
            inner.Offer(incumbent.Best!, Name);
            AutoMethod.Run(inner, options);
        }
        catch (OperationCanceledException) when (inner.IsProved)
        {
            // Meeting bounds is how the portfolio ends.
        }

        if (inner.IsProved)
            incumbent.Prove(Name);
    }

    /// <summary>From the worst cost down, CP-SAT minimises how many functions reach it, with the counts above it held.</summary>
    private static void MinimizeCounts(Incumbent incumbent, int seed)
    {
        var (network, worst) = (incumbent.Network, incumbent.Cost);
        var highest = network.Functions.Select(f => f is TableFunction table ? table.Table.MaxBelow(worst + 1) : worst).ToArray();
        IEnumerable<int> CanExceed(long cost) => Enumerable.Range(0, highest.Length).Where(f => highest[f] > cost);
        List<(long Cost, int Count)> held = [];
        for (var level = worst; level > 0; level = Array.Find(incumbent.Profile!.Levels, lower => lower.Cost < level).Cost)
        {
            held.Add((level, incumbent.Profile!.Levels.Where(higher => higher.Cost > level).Sum(higher => higher.Count)));
            var model = new CapModel(network, worst + 1, incumbent);
            for (var f = 0; f < highest.Length; f++)
                model.Cap(f, worst);
            foreach (var (cost, count) in held)
                model.LimitCount(CanExceed(cost), cost, count);
            model.MinimizeCount(CanExceed(level - 1), level - 1);
            model.Solve(incumbent.Best!, seed, solution => incumbent.Offer(solution, Name));
        }

        incumbent.Prove(Name);
    }
}
