using System.Runtime.CompilerServices;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// The Lagrangian bound of set covering, for conflicts among Booleans. A variable is on at its escape. Each conflict is a client, which a
/// variable serves by not taking its value there; a soft one bids at most its cost. The values of variable x are 2x and 2x + 1.
/// </summary>
internal sealed class CoverRelaxation : LagrangianRelaxation
{
    private readonly ConflictGraph _graph;
    private readonly CoverRounding _rounding;
    private readonly long _constant;
    private readonly long[] _unary;

    // The node's own problem: its free variables, and for each conflict that can still happen the values of those that would avoid it.
    private readonly List<int> _free = [];
    private readonly int[] _servers;
    private readonly int[] _ends;
    private readonly long[] _reduced;
    private readonly byte[] _isTaken;

    // The mean subgradients, also of the prices that are at a limit.
    private readonly double[] _means;
    private long _paid;

    public CoverRelaxation(ConflictGraph graph)
        : base(graph.Escapes.Length, graph.Conflicts.Length, Math.Min(FinestScale, Room(graph)), graph.Network.Top)
    {
        (_graph, _rounding, _unary) = (graph, new(graph), Array.ConvertAll(graph.Unary, cost => cost * Scale));
        _constant = graph.Network.SumOfMinima();
        (_servers, _ends) = (new int[graph.Conflicts.Sum(conflict => conflict.Values.Length)], new int[Clients]);
        (_reduced, _isTaken, _means) = (new long[_unary.Length], new byte[_unary.Length], new double[Clients]);
    }

    /// <summary>The bound is weak on pairs, which cliques serve better.</summary>
    public static bool Applies(ConflictGraph graph) =>
        graph.Network.Globals.Length == 0
        && Array.TrueForAll(graph.Network.Sizes, size => size == 2)
        && !graph.Escapes.Contains(-1)
        && 2 * graph.Conflicts.Count(conflict => conflict.Values.Length > 2) > graph.Conflicts.Length
        && Room(graph) > 0;

    public override int[]? Round(Setting[] settings, long ceiling)
    {
        var before = _rounding.Ticks;
        var cost = Cost.Add(_constant, _rounding.Round(settings, Usage, Margins));
        Ticks += _rounding.Ticks - before;
        return cost < ceiling ? _rounding.Assignment : null;
    }

    public override int[] Meaning() => _graph.Escapes;

    protected override long CostOf(int s) => _graph.Prices[OnValue(s) ^ 1];

    /// <summary>A forbidden conflict with one free variable sets it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Restrict(Setting[] settings, long[] prices)
    {
        for (var isSettled = false; !isSettled;)
        {
            (isSettled, _paid) = (true, 0);
            for (int c = 0, start = 0; c < Clients; start = _ends[c++])
            {
                var (cost, end) = (_graph.Conflicts[c].Cost, ListServers(c, settings, start));
                if (end == start && cost == Cost.Forbidden)
                    return false;
                if (end == start)
                    _paid += cost * Scale;
                if (end == start + 1 && cost == Cost.Forbidden)
                    (settings[_servers[start] / 2], isSettled) = (SettingAt(_servers[start]), false);
                (_ends[c], Ceilings[c]) = end > start ? (end, Math.Min(cost, _graph.Network.Top) * Scale) : (start, 0);
                prices[c] = Math.Min(prices[c], Ceilings[c]);
            }
        }

        _free.Clear();
        for (var x = 0; x < Switches; x++)
        {
            if (settings[x] == Setting.Free)
                _free.Add(x);
            else
                _paid += _unary[settings[x] == Setting.On ? OnValue(x) : OnValue(x) ^ 1];
        }

        Ticks += 8L * Switches;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Int128 Bound(Setting[] settings, long[] prices)
    {
        var (reduced, servers, bound) = (_reduced, _servers, _paid);
        foreach (var x in _free)
            (reduced[2 * x], reduced[(2 * x) + 1]) = (_unary[2 * x], _unary[(2 * x) + 1]);
        for (int c = 0, start = 0; c < prices.Length; start = _ends[c++])
        {
            var price = prices[c];
            bound += price;
            foreach (var value in servers.AsSpan(start, price == 0 ? 0 : _ends[c] - start))
                reduced[value] -= price;
        }

        foreach (var x in _free)
        {
            var on = OnValue(x);
            Margins[x] = reduced[on] - reduced[on ^ 1];
            bound += reduced[on ^ 1] + (Margins[x] & (Margins[x] >> 63));
        }

        Ticks += (8L * Clients) + (4 * _free.Count) + _ends[^1];
        return bound + ((Int128)_constant * Scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double Steer(long[] prices, double inertia)
    {
        var (isTaken, servers, norm) = (_isTaken, _servers, 0.0);
        foreach (var x in _free)
        {
            var (on, isOn) = (OnValue(x), (int)(Margins[x] >>> 63));
            (isTaken[on], isTaken[on ^ 1]) = ((byte)isOn, (byte)(1 - isOn));
            Usage[x] = (inertia * Usage[x]) + ((1 - inertia) * isOn);
        }

        for (int c = 0, start = 0; c < prices.Length; start = _ends[c++])
        {
            var lack = 1;
            foreach (var value in servers.AsSpan(start, _ends[c] - start))
                lack -= isTaken[value];
            var mean = _means[c] = (inertia * _means[c]) + ((1 - inertia) * lack);
            Direction[c] = prices[c] == (mean < 0 ? 0 : Ceilings[c]) ? 0 : mean;
            norm += Direction[c] * Direction[c];
        }

        return norm;
    }

    /// <summary>The scale up to which no sum of bids or costs overflows.</summary>
    private static long Room(ConflictGraph graph) =>
        Cost.Forbidden / 4 / graph.Network.Top / (graph.Unary.Length + graph.Conflicts.Sum(conflict => 1L + conflict.Values.Length));

    private int OnValue(int x) => (2 * x) + _graph.Escapes[x];

    private Setting SettingAt(int value) => value == OnValue(value / 2) ? Setting.On : Setting.Off;

    /// <summary>Returns where the list ends, or −1 if a variable that is set avoids the conflict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ListServers(int c, Setting[] settings, int end)
    {
        foreach (var value in _graph.Conflicts[c].Values)
        {
            Ticks += 2;
            if (settings[value / 2] == Setting.Free)
                _servers[end++] = value ^ 1;
            else if (settings[value / 2] != SettingAt(value))
                return -1;
        }

        return end;
    }
}
