using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Tabu search over the <see cref="Switches"/> when the clients are independent of each other, as in warehouse location (Michel and Van
/// Hentenryck, 2004). Each client simply takes its cheapest value that is open, so a move is one switch.
/// </summary>
internal sealed class FacilitySearch : IEngine
{
    private const string Name = "facilities";
    private const int LongestTenure = 10;

    // Now and then a random open switch is closed, which leaves a region that the tabu list alone would circle in.
    private const int MovesPerKick = 25;

    private readonly Switches _switches;
    private readonly IBounds _bounds;
    private readonly Random _random;
    private readonly int[][] _byCost;
    private readonly bool[] _isOff;
    private readonly long[] _tabuUntil;
    private readonly double[] _changes;
    private readonly int[] _assignment;
    private long _moves;

    public FacilitySearch(Switches switches, IBounds bounds, int seed)
    {
        (_switches, _bounds, _random, _assignment) = (switches, bounds, new Random(seed), new int[switches.Network.Sizes.Length]);
        (_isOff, _tabuUntil, _changes) = (
            new bool[switches.Costs.Length],
            new long[switches.Costs.Length],
            new double[switches.Costs.Length]
        );
        _byCost = Array.ConvertAll(switches.Clients, x =>
            Enumerable.Range(switches.First[x], switches.First[x + 1] - switches.First[x]).OrderBy(value => switches.Unary[value]).ToArray()
        );
    }

    public bool IsExhausted => false;

    public static Entry? Enter(EngineContext context) =>
        context.Switches is { HasIndependentClients: true } switches
            ? new(Name, Role.Improver, seed => new FacilitySearch(switches, context.Part, seed)) { NeedsSolution = false }
            : null;

    public long Run(long ticks)
    {
        var (used, least, best) = (0L, _bounds.Cost, (int[]?)null);
        while (used < ticks)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (Assess(ref used) is var cost && cost < least)
                (least, best) = (cost, [.. _assignment]);
            var (chosen, lowest, isKick) = (-1, double.PositiveInfinity, ++_moves % MovesPerKick == 0);
            for (var s = 0; s < _isOff.Length; s++)
            {
                var score = isKick && double.IsFinite(_changes[s]) ? _random.NextDouble() + (_isOff[s] ? 1 : 0) : _changes[s];
                if (score < lowest && (_tabuUntil[s] < _moves || cost + _changes[s] < least))
                    (chosen, lowest) = (s, score);
            }

            if (chosen >= 0)
                (_isOff[chosen], _tabuUntil[chosen]) = (!_isOff[chosen], _moves + 1 + _random.Next(LongestTenure));
        }

        if (best is not null)
        {
            _switches.SetGates(best);
            _bounds.Offer(best, Name);
        }

        return used + (best is null ? 0 : 40L * _switches.Network.Functions.Length);
    }

    /// <summary>Serves the clients, works out what turning each switch would change, and returns the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Assess(ref long ticks)
    {
        var (cost, unary, needs) = (_switches.Constant, _switches.Unary, _switches.Needs);
        for (var s = 0; s < _isOff.Length; s++)
            (_changes[s], cost) = _isOff[s] ? (_switches.Costs[s], cost) : (-_switches.Costs[s], Cost.Add(cost, _switches.Costs[s]));
        foreach (var values in _byCost)
        {
            var first = NextOpen(values, 0);
            var (value, second) = (values[first], NextOpen(values, first + 1));
            for (var i = 0; i < first; i++)
                _changes[needs[values[i]][0]] -= unary[value] - unary[values[i]];
            if (needs[value] is [var s])
            {
                while (second < values.Length && needs[values[second]] is [var same] && same == s)
                    second = NextOpen(values, second + 1);
                _changes[s] += second < values.Length ? unary[values[second]] - unary[value] : double.PositiveInfinity;
            }

            var x = _switches.VariableOf[value];
            (_assignment[x], cost) = (value - _switches.First[x], Cost.Add(cost, unary[value]));
            ticks += 20 + (4 * second);
        }

        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextOpen(int[] values, int from)
    {
        while (from < values.Length && _switches.Needs[values[from]] is [var s] && _isOff[s])
            from++;
        return from;
    }
}
