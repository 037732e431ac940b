using MucWcsp.Backends;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// Lagrangian relaxation of one linear constraint. Cores cannot count up to a capacity, so the resource gets a price instead, and the rest
/// is solved exactly by core-guided search: its optimum less the price of the capacity is a lower bound. Each solution is a line over the
/// prices, and the next price is where the best line of too much load meets the best of too little (Kelley's method). Solutions from both
/// sides are crossed to fill the capacity, and a last round at the best price is exact.
/// </summary>
internal sealed class PricedResource(Subproblem part, long memoryBudget) : IEngine
{
    private const string Name = "lagrangian";

    // Simple fractions keep the number of different weights low, which cores need. The tolerance is halved when a price comes twice.
    private const double FirstTolerance = 0.3;
    private const double LastTolerance = 1e-3;
    private const long LargestDenominator = 1 << 20;
    private const int TicksPerFunction = 3000;

    // The time of a round depends greatly on its cliques, so one that takes long starts again with others.
    private const double TicksOfFirstAttempt = 3e8;
    private const double Growth = 1.5;

    private readonly LinearConstraint _resource = part.Network.Linears[0];
    private readonly HashSet<Price> _tried = [];
    private readonly List<Line> _lines = [];
    private int _attempt;
    private long _ticksOfAttempt;
    private double _tolerance = FirstTolerance;
    private (Price Price, PricedRound Search, bool IsExact)? _round;
    private (Price Price, long Bound) _best = (new(0, 1), 0);

    public bool IsExhausted { get; private set; }

    public long LowerBound { get; private set; }

    public static bool Applies(EngineContext context) =>
        context.Network.Linears.Length == 1 && context.Conflicts?.Network.Linears.Length == 1;

    public static Entry? Enter(EngineContext context) =>
        Applies(context)
            ? new(Name, Role.Prover, _ => new PricedResource(context.Part, context.MemoryBudget)) { LogsSteps = true } : null;

    public long Run(long ticks)
    {
        var used = _round is null ? (long)TicksPerFunction * part.Network.Functions.Length : 0;
        if ((_round ??= NextRound()) is not var (price, search, isExact))
        {
            IsExhausted = true;
            return 0;
        }

        used += search.Run(ticks);
        if (search.Best is { } solution)
            part.Offer(solution, Name);
        var bound = Math.Min(part.Cost, search.LowerBound);
        LowerBound = Math.Max(LowerBound, bound);
        part.RaiseLowerBound(bound, Name, search.Derivation);
        if (!search.IsSolved)
        {
            if ((_ticksOfAttempt += used) > TicksOfFirstAttempt * Math.Pow(Growth, _attempt - 1))
                _round = Start(price, isExact, _attempt + 1);
            return used;
        }

        if (search.LowerBound > _best.Bound)
            _best = (price, search.LowerBound);
        if (search.Best is { } best)
            Add(best);
        search.Dispose();
        (_round, IsExhausted) = (null, isExact);
        return used;
    }

    private static Price Simplest(double value, double tolerance)
    {
        for (long units = 1; ; units++)
            if (
                Math.Round(value * units) is var cost
                && (Math.Abs(cost - (value * units)) <= tolerance * value * units || units == LargestDenominator)
            )
                return new((long)cost, units);
    }

    /// <summary>The least that any variable saves for a unit that it uses. At a lower price, nothing would be given up.</summary>
    private double LeastWorth() =>
        part.Network.Functions.Where(f => f.Variables is [var x] && part.Network.ResourceUses[x].Length > 0)
            .Select(f => (double)f.Table.MaxBelow(part.Network.Top) / part.Network.ResourceUses[f.Variables[0]][0].Uses.Max())
            .DefaultIfEmpty()
            .Min();

    private Line LineOf(int[] assignment) =>
        new(
            assignment,
            Cost.Sum(part.Network.Functions.Select(f => f.CostIn(assignment))),
            _resource.LoadIn(assignment) - _resource.Capacity
        );

    private void Add(int[] assignment)
    {
        foreach (var line in _lines)
            part.Offer(Crossover.Filling(part.Network, _resource, assignment, line.Assignment), Name);
        if (part.Best is { } best)
            part.Offer(Crossover.Filling(part.Network, _resource, best, assignment), Name);
        _lines.Add(LineOf(assignment));
    }

    private (Price, PricedRound, bool)? NextRound() =>
        NextPrice() is { } next ? Start(next, isExact: false, 1) : Start(_best.Price, isExact: true, 1);

    private (Price, PricedRound, bool)? Start(Price price, bool isExact, int attempt)
    {
        _round?.Search.Dispose();
        (_attempt, _ticksOfAttempt) = (attempt, 0);
        return PricedRound.Start(part, _resource, price, isExact, memoryBudget, attempt) is { } search ? (price, search, isExact) : null;
    }

    /// <summary>Null when no price can give a higher bound.</summary>
    private Price? NextPrice()
    {
        if (_tried.Count == 0 && Simplest(LeastWorth(), FirstTolerance) is var first && _tried.Add(first))
            return first;
        if (!_lines.Exists(line => line.Overload > 0) && _tried.Add(new(0, 1)))
            return new(0, 1);
        if (part.Best is { } best)
            _lines.Add(LineOf(best));

        // The lower envelope of the lines is highest where one that rises meets one that does not.
        var meetings =
            from over in _lines
            from under in _lines
            where over.Overload > 0 && under.Overload <= 0 && under.Cost > over.Cost
            select (double)(under.Cost - over.Cost) / (over.Overload - under.Overload);
        double Envelope(double price) => _lines.Select(line => line.Cost + (price * line.Overload)).DefaultIfEmpty().Min();
        var price = meetings.DefaultIfEmpty().MaxBy(price => (Envelope(price), -price));
        for (; price > 0 && Envelope(price) > LowerBound + 1e-6 && _tolerance > LastTolerance; _tolerance /= 2)
            if (Simplest(price, _tolerance) is var simple && _tried.Add(simple))
                return simple;
        return null;
    }

    private sealed record Line(int[] Assignment, long Cost, long Overload);
}
