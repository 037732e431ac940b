using System.Runtime.CompilerServices;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.Inference;

internal enum Setting : byte
{
    Free,
    On,
    Off,
}

/// <summary>
/// The Lagrangian bound of facility location. Each client bids a price for being served, and a switch pays off if the bids beat its values'
/// costs by more than its own. Any prices give a bound, so floating point only steers them: prices and bounds are scaled integers.
/// </summary>
internal sealed class FacilityRelaxation
{
    private const long FinestScale = 1 << 12;

    // Steps follow a running mean of the subgradients, as in the volume algorithm (Barahona and Anbil, 2000).
    private const double Inertia = 0.8;
    private const double FirstStep = 0.3;
    private const double Growth = 1.1;
    private const double Shrinkage = 0.8;
    private const double ShortestStep = 0.002;

    private readonly Switches _switches;
    private readonly long _scale;
    private readonly long _top;
    private readonly long[] _costs;

    // For each client, its cheapest value at each switch, by cost; and of those, the ones at free switches that it may still bid for.
    private readonly Option[][] _options;
    private readonly Option[][] _live;
    private readonly long[] _ceilings;
    private readonly long[] _trial;
    private readonly long[] _margins;
    private readonly double[] _direction;

    public FacilityRelaxation(Switches switches)
    {
        var top = switches.Network.Top;
        (_switches, _scale) = (switches, Math.Clamp(Cost.Forbidden / 2 / (switches.Clients.Length + 2) / top, 1, FinestScale));
        (_top, _costs) = (_scale * top, Array.ConvertAll(switches.Costs, cost => _scale * Math.Min(cost, top)));
        _options = Array.ConvertAll(switches.Clients, x =>
            Enumerable
                .Range(switches.First[x], switches.First[x + 1] - switches.First[x])
                .Where(value => switches.Unary[value] < top)
                .Select(value => new Option(_scale * switches.Unary[value], switches.Needs[value] is [var s] ? s : -1, value))
                .OrderBy(option => option.Cost)
                .DistinctBy(option => option.Switch)
                .ToArray()
        );
        _live = Array.ConvertAll(_options, options => new Option[options.Length + 1]);
        (_ceilings, _trial, _direction) = (new long[_options.Length], new long[_options.Length], new double[_options.Length]);
        (_margins, Usage) = (new long[_costs.Length], new double[_costs.Length]);
        Ticks = 100L * switches.Unary.Length;
    }

    public long Ticks { get; private set; }

    /// <summary>How much each free switch was on in the last steps, from 0 to 1.</summary>
    public double[] Usage { get; }

    /// <summary>
    /// Improves the prices, and returns their bound. A free switch whose other setting would reach <paramref name="ceiling"/> is set.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Tighten(Setting[] settings, long[] prices, long ceiling, int steps)
    {
        if (!Restrict(settings, prices))
            return ceiling;
        var enough = ((Int128)(ceiling - 1) * _scale) + 1;
        var best = Bound(settings, prices);
        var norm = Steer(prices, inertia: 0);
        for (var step = FirstStep; steps > 0 && best < enough && step > ShortestStep && norm > 0; steps--)
        {
            var length = step * (double)(enough - best) / norm;
            for (var i = 0; i < prices.Length; i++)
                _trial[i] = Math.Clamp(prices[i] + (long)Math.Clamp(Math.Round(length * _direction[i]), -_top, _top), 0, _ceilings[i]);
            var bound = Bound(settings, _trial);
            norm = Steer(_trial, Inertia);
            step *= bound > best ? Growth : Shrinkage;
            if (bound <= best)
                continue;
            best = bound;
            _trial.CopyTo(prices, 0);
        }

        Bound(settings, prices);
        for (var s = 0; s < settings.Length; s++)
            if (settings[s] == Setting.Free && best < enough && best + Math.Abs(_margins[s]) >= enough)
                settings[s] = _margins[s] < 0 ? Setting.On : Setting.Off;
        return best >= enough ? ceiling : (long)((Int128.Max(0, best) + _scale - 1) / _scale);
    }

    /// <summary>Serves each client at the switches that are on or much used, or else at its cheapest. Returns the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Serve(Setting[] settings, int[] assignment)
    {
        var (cost, isPaid) = (_switches.Constant, new bool[settings.Length]);
        foreach (var options in _options)
        {
            var chosen = 0;
            while (chosen < options.Length && options[chosen].Switch is var s and >= 0 && !IsOn(s))
                chosen++;
            var (_, needed, value) = options[chosen % options.Length];
            var x = _switches.VariableOf[value];
            (assignment[x], cost) = (value - _switches.First[x], Cost.Add(cost, _switches.Unary[value]));
            if (needed >= 0 && !isPaid[needed])
                (cost, isPaid[needed]) = (Cost.Add(cost, _switches.Costs[needed]), true);
            Ticks += 10 + (2 * chosen);
        }

        return cost;

        bool IsOn(int s) => settings[s] == Setting.On || (settings[s] == Setting.Free && Usage[s] > 0.5);
    }

    /// <summary>
    /// No client bids more than a value that is on costs, or than any value with its switch. False if one has no value left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Restrict(Setting[] settings, long[] prices)
    {
        for (var i = 0; i < _options.Length; i++)
        {
            var (ceiling, count) = (_top, 0);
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

            if (ceiling == _top)
                return false;
            (_ceilings[i], _live[i][count]) = (ceiling, new(_top, 0, 0));
            prices[i] = Math.Clamp(prices[i], Math.Min(ceiling, _live[i][0].Cost), ceiling);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Int128 Bound(Setting[] settings, long[] prices)
    {
        var (margins, bids, ticks) = (_margins, 0L, 2 * _margins.Length);
        _costs.CopyTo(margins, 0);
        for (var i = 0; i < prices.Length; i++)
        {
            var (price, live, k) = (prices[i], _live[i], 0);
            for (; live[k].Cost < price; k++)
                margins[live[k].Switch] -= price - live[k].Cost;
            (bids, ticks) = (bids + price, ticks + 12 + (2 * k));
        }

        var bound = bids + ((Int128)_switches.Constant * _scale);
        for (var s = 0; s < margins.Length; s++)
            bound += settings[s] == Setting.On ? _costs[s] : Math.Min(0, margins[s]);
        Ticks += ticks;
        return bound;
    }

    /// <summary>A client that no switch serves should bid more, and one that several serve less. Returns the squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Steer(long[] prices, double inertia)
    {
        var (margins, norm) = (_margins, 0.0);
        for (var s = 0; s < margins.Length; s++)
            Usage[s] = (inertia * Usage[s]) + (margins[s] < 0 ? 1 - inertia : 0);
        for (var i = 0; i < prices.Length; i++)
        {
            var (price, live, lack) = (prices[i], _live[i], 1L);
            for (var k = 0; live[k].Cost < price; k++)
                lack += margins[live[k].Switch] >> 63;
            _direction[i] = (inertia * _direction[i]) + ((1 - inertia) * (price == _ceilings[i] ? Math.Min(0, lack) : lack));
            norm += _direction[i] * _direction[i];
        }

        return norm;
    }

    private readonly record struct Option(long Cost, int Switch, int Value);
}
