using System.Runtime.CompilerServices;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// The Lagrangian bound of facility location: a client's bid goes to a switch as far as it beats its value's cost there. It looks only at
/// each client's few cheapest values, where soft arc consistency would walk a table for each client and facility.
/// </summary>
internal sealed class FacilityRelaxation : LagrangianRelaxation
{
    private readonly Switches _switches;
    private readonly int[] _assignment;
    private readonly long[] _costs;

    // For each client, its cheapest value at each switch, by cost; and of those, the ones at free switches that it may still bid for.
    private readonly Option[][] _options;
    private readonly Option[][] _live;

    public FacilityRelaxation(Switches switches)
        : base(switches.Costs.Length, switches.Clients.Length, ScaleFor(switches), switches.Network.Top)
    {
        var top = switches.Network.Top;
        (_switches, _assignment) = (switches, new int[switches.Network.Sizes.Length]);
        _costs = Array.ConvertAll(switches.Costs, cost => Scale * Math.Min(cost, top));
        _options = Array.ConvertAll(switches.Clients, x =>
            Enumerable
                .Range(switches.First[x], switches.First[x + 1] - switches.First[x])
                .Where(value => switches.Unary[value] < top)
                .Select(value => new Option(Scale * switches.Unary[value], switches.Needs[value] is [var s] ? s : -1, value))
                .OrderBy(option => option.Cost)
                .DistinctBy(option => option.Switch)
                .ToArray()
        );
        _live = Array.ConvertAll(_options, options => new Option[options.Length + 1]);
        Ticks = 100L * switches.Unary.Length;
    }

    /// <summary>Serves each client at the switches that are on or much used, or else at its cheapest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int[]? Round(Setting[] settings, long ceiling)
    {
        var (cost, isPaid) = (_switches.Constant, new bool[settings.Length]);
        foreach (var options in _options)
        {
            var chosen = 0;
            while (chosen < options.Length && options[chosen].Switch is var s and >= 0 && !RoundsToOn(settings[s], Usage[s]))
                chosen++;
            var (_, needed, value) = options[chosen % options.Length];
            var x = _switches.VariableOf[value];
            (_assignment[x], cost) = (value - _switches.First[x], Cost.Add(cost, _switches.Unary[value]));
            if (needed >= 0 && !isPaid[needed])
                (cost, isPaid[needed]) = (Cost.Add(cost, _switches.Costs[needed]), true);
            Ticks += 10 + (2 * chosen);
        }

        if (cost >= ceiling)
            return null;
        _switches.SetGates(_assignment);
        return _assignment;
    }

    public override int[] Meaning() => [.. _switches.Users.SelectMany(users => users.Take(1).Append(users.Length))];

    protected override long CostOf(int s) => _switches.Costs[s];

    /// <summary>
    /// No client bids more than a value that is on costs, or than any value with its switch. False if one has no value left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Restrict(Setting[] settings, long[] prices)
    {
        for (var i = 0; i < _options.Length; i++)
        {
            var (ceiling, count) = (ScaledTop, 0);
            foreach (var option in _options[i])
            {
                Ticks += 2;
                if (option.Cost >= ceiling)
                    break;
                if (option.Switch < 0 || settings[option.Switch] == Setting.On)
                    ceiling = option.Cost;
                else if (settings[option.Switch] == Setting.Free)
                    (ceiling, _live[i][count++]) = (Math.Min(ceiling, option.Cost + _costs[option.Switch]), option);
            }

            if (ceiling == ScaledTop)
                return false;
            (Ceilings[i], _live[i][count]) = (ceiling, new(ScaledTop, 0, 0));
            prices[i] = Math.Clamp(prices[i], Math.Min(ceiling, _live[i][0].Cost), ceiling);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Int128 Bound(Setting[] settings, long[] prices)
    {
        var (margins, bids, ticks) = (Margins, 0L, 2 * Margins.Length);
        _costs.CopyTo(margins, 0);
        for (var i = 0; i < prices.Length; i++)
        {
            var (price, live, k) = (prices[i], _live[i], 0);
            for (; live[k].Cost < price; k++)
                margins[live[k].Switch] -= price - live[k].Cost;
            (bids, ticks) = (bids + price, ticks + 12 + (2 * k));
        }

        var bound = bids + ((Int128)_switches.Constant * Scale);
        for (var s = 0; s < margins.Length; s++)
            bound += settings[s] == Setting.On ? _costs[s] : Math.Min(0, margins[s]);
        Ticks += ticks;
        return bound;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double Steer(long[] prices, double inertia)
    {
        var (margins, norm) = (Margins, 0.0);
        for (var s = 0; s < margins.Length; s++)
            Usage[s] = (inertia * Usage[s]) + (margins[s] < 0 ? 1 - inertia : 0);
        for (var i = 0; i < prices.Length; i++)
        {
            var (price, live, lack) = (prices[i], _live[i], 1L);
            for (var k = 0; live[k].Cost < price; k++)
                lack += margins[live[k].Switch] >> 63;
            Direction[i] = (inertia * Direction[i]) + ((1 - inertia) * (price == Ceilings[i] ? Math.Min(0, lack) : lack));
            norm += Direction[i] * Direction[i];
        }

        return norm;
    }

    private static long ScaleFor(Switches switches) =>
        Math.Clamp(Cost.Forbidden / 2 / (switches.Clients.Length + 2) / switches.Network.Top, 1, FinestScale);

    private readonly record struct Option(long Cost, int Switch, int Value);
}
