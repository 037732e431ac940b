using MucWcsp.Backends;
using MucWcsp.Backends.Proving;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>A price for a unit of a resource, as a fraction.</summary>
internal readonly record struct Price(long Cost, long Units);

/// <summary>
/// Core-guided search with a resource at one price, on costs scaled by the price's denominator. Without the constraint it gives a bound.
/// With it, and the same price on what is left unused, every solution costs as before: the search is exact, and starts from that bound.
/// </summary>
internal sealed class PricedRound : IDisposable
{
    private const int MostUnusedUnits = 1000;

    private readonly Simplifier _simplifier;
    private readonly Subproblem _priced;
    private readonly CoreSearch _search;
    private readonly PriceLog? _log;
    private readonly int _variables;
    private readonly long _scale;
    private readonly long _rebate;

    private PricedRound(TableNetwork priced, Price price, long rebate, Subproblem part, long memoryBudget, int attempt)
    {
        (_scale, _rebate, _variables) = (price.Units, rebate, part.Network.Sizes.Length);
        _log = part.Proof is { } spool ? new(spool, part.Network, priced, price) : null;
        _simplifier = new(priced, reduce: true, _log?.Joins, part.Stop);
        _log?.Simplified(_simplifier);
        _priced = new Subproblem(_simplifier.Network, part.Statistics, null, part.Stop) { Proof = part.Proof };
        _search = new CoreSearch(_priced.Network, _priced, memoryBudget, attempt: attempt);
    }

    public bool IsSolved => _priced.IsSolved;

    public long LowerBound => (Math.Max(0, _priced.LowerBound - _rebate) + _scale - 1) / _scale;

    public IDerivation? Derivation => _log?.Around(_priced.Derivation);

    public int[]? Best => _priced.Best is { } best ? _simplifier.Restore(best)[.._variables] : null;

    /// <summary>It looks only for what could beat the part's best solution. Null if the numbers would not fit.</summary>
    public static PricedRound? Start(Subproblem part, LinearConstraint resource, Price price, bool isExact, long memoryBudget, int attempt)
    {
        var (network, rebate) = (part.Network, Cost.Multiply(price.Cost, resource.Capacity));
        var top = Cost.Add(Cost.Multiply(price.Units, Math.Max(0, part.Cost - 1)), Cost.Add(rebate, 1));
        if (top > Cost.Forbidden / 2 || (isExact && resource.Capacity > MostUnusedUnits))
            return null;
        if (isExact && part.Proof is not null && !PriceLog.CanCount(resource))
            return null;
        TableFunction Priced(int x, long[] uses) =>
            new([x], CostTable.FromDense([uses.Length], Array.ConvertAll(uses, use => Cost.Multiply(price.Cost, use))));
        var scaled = network
            .Functions.Select(f => f.Table)
            .Distinct()
            .ToDictionary(table => table, table => table.Map(cost => Cost.Multiply(price.Units, Cost.Cap(cost, network.Top))));
        var terms = resource.Variables.Zip(resource.Uses).ToList();
        List<CostFunction?> functions = [.. network.Globals.Where(other => isExact || other != resource)];
        if (isExact)
        {
            terms.Add((network.Sizes.Length, [.. Enumerable.Range(0, (int)resource.Capacity + 1).Select(unused => (long)unused)]));
            functions.Add(
                LinearConstraint.AtMost(terms.Select(term => (term.First, Array.ConvertAll(term.Second, use => -use))), -resource.Capacity)
            );
        }

        functions.AddRange(network.Functions.Select(f => new TableFunction(f.Variables, scaled[f.Table])));
        functions.AddRange(terms.Select(term => Priced(term.First, term.Second)));
        int[] sizes = isExact ? [.. network.Sizes, terms[^1].Second.Length] : network.Sizes;
        return new(
            new(sizes, [.. functions.OfType<TableFunction>()], top, [.. functions.OfType<LinearConstraint>()]),
            price,
            rebate,
            part,
            memoryBudget,
            attempt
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
