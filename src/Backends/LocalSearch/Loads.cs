using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// The loads of the linear constraints during a local search, and a price for each unit of overload. A price rises while its constraint is
/// overloaded and falls while it is not, so the search keeps crossing the border, where the good solutions lie.
/// </summary>
internal sealed class Loads
{
    // Prices move slowly, so that the search has settled at one before the next.
    public const int MovesPerReview = 1 << 12;

    private const double Rise = 1.02;
    private const double Fall = 0.98;

    // A price that has nothing to do must not fall so far that it cannot come back soon.
    private const double LowestShare = 0.25;

    private readonly TableNetwork _network;
    private readonly ResourceUse[][] _uses;
    private readonly long[] _overloads;
    private readonly double[] _prices;
    private readonly double _floor;

    public Loads(TableNetwork network)
    {
        (_network, _uses, _overloads) = (network, network.ResourceUses, new long[network.Linears.Length]);

        // The cheapest way to free a unit is a price that no constraint needs to go far below.
        var least = double.MaxValue;
        foreach (var function in network.Functions)
            if (function.Variables is [var x] && _uses[x].Length > 0 && function.Table.MaxBelow(network.Top) is var cost and > 0)
                least = Math.Min(least, cost / _uses[x].Sum(use => (double)use.Uses.Max()));
        _floor = LowestShare * (least == double.MaxValue ? 1 : least);
        _prices = Array.ConvertAll(_overloads, _ => _floor / LowestShare);
    }

    /// <summary>How many constraints are overloaded.</summary>
    public int Overloaded { get; private set; }

    /// <summary>The ticks of one price or move for a typical variable.</summary>
    public int TicksPerChange => 4 * (int)(_network.Linears.Sum(linear => (long)linear.Variables.Length) / _uses.Length);

    public void Reset(int[] assignment)
    {
        for (var r = 0; r < _overloads.Length; r++)
            _overloads[r] = _network.Linears[r].LoadIn(assignment) - _network.Linears[r].Capacity;
        Overloaded = _overloads.Count(overload => overload > 0);
    }

    public void Review()
    {
        for (var r = 0; r < _prices.Length; r++)
            _prices[r] = Math.Clamp(_prices[r] * (_overloads[r] > 0 ? Rise : Fall), _floor, 1e30);
    }

    /// <summary>What a change of value adds in priced overload, if other variables free so much of the first resource.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PriceOf(int x, int from, int to, double freed = 0)
    {
        double price = 0;
        foreach (var (r, uses) in _uses[x])
        {
            var after = _overloads[r] + (double)(uses[to] - uses[from]) - (r == 0 ? freed : 0);
            price += _prices[r] * ((after > 0 ? after : 0) - Math.Max(0, _overloads[r]));
        }

        return price;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int x, int from, int to)
    {
        foreach (var (r, uses) in _uses[x])
        {
            Overloaded -= _overloads[r] > 0 ? 1 : 0;
            Overloaded += (_overloads[r] += uses[to] - uses[from]) > 0 ? 1 : 0;
        }
    }
}
