using MucWcsp.Backends;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// Lagrangian relaxation of one linear constraint. Cores cannot count up to a capacity, so the resource gets a price instead, and the rest
/// is solved exactly by core-guided search: its optimum less the price of the capacity is a lower bound. Each solution is a line over the
/// prices, and the next price is where the best line of too much load meets the best of too little (Kelley's method).
/// </summary>
internal sealed class PricedResource(Subproblem part, long memoryBudget) : IEngine
{
    private const string Name = "lagrangian";

    // Simple fractions keep the number of different weights low, which cores need. The tolerance is halved when a price comes twice.
    private const double FirstTolerance = 0.3;
    private const double LastTolerance = 1e-3;
    private const long LargestDenominator = 1 << 20;

    private readonly LinearConstraint _resource = part.Network.Linears.MaxBy(linear => linear.Variables.Length)!;
    private readonly HashSet<(long, long)> _tried = [];
    private readonly List<(long Cost, long Overload)> _lines = [];
    private double _tolerance = FirstTolerance;
    private Round? _round;

    public bool IsExhausted { get; private set; }

    public long LowerBound { get; private set; }

    /// <summary>Without tables between the variables, the linear relaxation gives the same bound sooner.</summary>
    public static Entry? Enter(EngineContext context) =>
        context.Network.Linears.Length is 1 && context.Conflicts is not null
            ? new(Name, Role.Prover, _ => new PricedResource(context.Part, context.MemoryBudget))
            : null;

    public long Run(long ticks)
    {
        long used = 0;
        if (_round is null)
        {
            if (NextPrice() is not var (cost, use) || (_round = Round.Start(part, _resource, cost, use, memoryBudget)) is null)
            {
                IsExhausted = true;
                return 0;
            }

            used = 2000L * part.Network.Functions.Length;
        }

        used += _round.Run(ticks);
        part.RaiseLowerBound(LowerBound = Math.Max(LowerBound, _round.LowerBound), Name);
        if (_round.Best is { } solution)
            part.Offer(solution, Name);
        if (!_round.IsSolved)
            return used;
        if (_round.Best is { } best)
            _lines.Add(LineOf(best));
        _round.Dispose();
        _round = null;
        return used;
    }

    private static (long, long) Simplest(double value, double tolerance)
    {
        for (long use = 1; ; use++)
            if (
                Math.Round(value * use) is var cost
                && (Math.Abs(cost - (value * use)) <= tolerance * value * use || use == LargestDenominator)
            )
                return ((long)cost, use);
    }

    private (long Cost, long Overload) LineOf(int[] assignment) =>
        (Cost.Sum(part.Network.Functions.Select(f => f.CostIn(assignment))), _resource.LoadIn(assignment) - _resource.Capacity);

    private (long Cost, long Use)? NextPrice()
    {
        if (_tried.Add((0, 1)))
            return (0, 1);
        if (part.Best is { } best)
            _lines.Add(LineOf(best));

        // The lower envelope of the lines is highest where one that rises meets one that does not.
        var meetings =
            from over in _lines
            from under in _lines
            where over.Overload > 0 && under.Overload <= 0 && under.Cost > over.Cost
            select (double)(under.Cost - over.Cost) / (over.Overload - under.Overload);
        var price = meetings.DefaultIfEmpty().MaxBy(price => (_lines.Min(line => line.Cost + (price * line.Overload)), -price));
        for (; price > 0 && _tolerance > LastTolerance; _tolerance /= 2)
            if (Simplest(price, _tolerance) is var simple && _tried.Add(simple))
                return simple;
        return null;
    }

    /// <summary>The search at one price, on costs that are scaled by the price's denominator.</summary>
    private sealed class Round : IDisposable
    {
        private readonly Simplifier _simplifier;
        private readonly Subproblem _priced;
        private readonly CoreSearch _search;
        private readonly long _scale;
        private readonly long _rebate;

        private Round(TableNetwork priced, long scale, long rebate, Subproblem part, long memoryBudget)
        {
            (_simplifier, _scale, _rebate) = (new Simplifier(priced, reduce: true, part.Stop), scale, rebate);
            _priced = new Subproblem(_simplifier.Network, part.Statistics, null, part.Stop);
            _search = new CoreSearch(_priced.Network, _priced, memoryBudget);
        }

        public bool IsSolved => _priced.IsSolved;

        public long LowerBound => (Math.Max(0, _priced.LowerBound - _rebate) + _scale - 1) / _scale;

        public int[]? Best => _priced.Best is { } best ? _simplifier.Restore(best) : null;

        /// <summary>Null if the scaled costs would not fit.</summary>
        public static Round? Start(Subproblem part, LinearConstraint resource, long cost, long use, long memoryBudget)
        {
            var (network, rebate) = (part.Network, Cost.Multiply(cost, resource.Capacity));
            var top = Cost.Add(Cost.Multiply(use, network.Top), rebate);
            if (top > Cost.Forbidden / 2)
                return null;
            var scaled = network
                .Functions.Select(f => f.Table)
                .Distinct()
                .ToDictionary(table => table, table => table.Map(c => Cost.Multiply(use, Cost.Cap(c, network.Top))));
            var prices = resource.Variables.Select(
                (x, i) =>
                    new TableFunction(
                        [x],
                        CostTable.FromDense([network.Sizes[x]], Array.ConvertAll(resource.Uses[i], amount => Cost.Multiply(cost, amount)))
                    )
            );
            TableFunction[] tables = [.. network.Functions.Select(f => new TableFunction(f.Variables, scaled[f.Table])), .. prices];
            return new(
                new TableNetwork(network.Sizes, tables, top, [.. network.Globals.Where(other => other != resource)]),
                use,
                rebate,
                part,
                memoryBudget
            );
        }

        public long Run(long ticks)
        {
            long used = 0;
            _priced.Run(() => used = _search.Run(ticks));
            return used;
        }

        public void Dispose() => _priced.Dispose();
    }
}
