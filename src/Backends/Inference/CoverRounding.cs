using System.Runtime.CompilerServices;
using MucWcsp.Backends.LocalSearch;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Makes a solution of the <see cref="CoverRelaxation"/>'s fractions: each conflict that they leave is ended by its variable of least
/// margin, and then what has become needless is turned off, the dearest first.
/// </summary>
internal sealed class CoverRounding
{
    private readonly ConflictGraph _graph;
    private readonly int[] _dearestFirst;

    // For each conflict, how many of its variables avoid it.
    private readonly int[] _avoiders;
    private long _unaryCost;

    public CoverRounding(ConflictGraph graph)
    {
        (_graph, Assignment) = (graph, [.. graph.Escapes]);
        _dearestFirst = [.. Enumerable.Range(0, Assignment.Length).OrderByDescending(x => graph.Prices[Held(x) ^ 1])];
        _avoiders = Array.ConvertAll(graph.Conflicts, conflict => conflict.Values.Count(value => value != Held(value / 2)));
        _unaryCost = _dearestFirst.Sum(x => graph.Unary[Held(x)]);
    }

    public int[] Assignment { get; }

    public long Ticks { get; private set; }

    /// <summary>Returns what the <see cref="Assignment"/> then costs above the tables' minima.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Round(Setting[] settings, double[] usage, long[] margins)
    {
        for (var x = 0; x < settings.Length; x++)
            if (IsOn(x) != LagrangianRelaxation.RoundsToOn(settings[x], usage[x]))
                Flip(x);
        for (var c = 0; c < _avoiders.Length; c++)
            if (_avoiders[c] == 0 && Cheapest(c, settings, margins) is var x and >= 0 && Change(x) < 0)
                Flip(x);
        foreach (var x in _dearestFirst)
            if (IsOn(x) && Change(x) < 0)
                Flip(x);
        var cost = _unaryCost;
        for (var c = 0; c < _avoiders.Length; c++)
            cost = _avoiders[c] == 0 ? Cost.Add(cost, _graph.Conflicts[c].Cost) : cost;
        Ticks += (6L * settings.Length) + (3L * _avoiders.Length);
        return cost;
    }

    private int Held(int x) => (2 * x) + Assignment[x];

    private bool IsOn(int x) => Assignment[x] == _graph.Escapes[x];

    /// <summary>The free variable of a conflict that is off and has the least margin, or −1.</summary>
    private int Cheapest(int c, Setting[] settings, long[] margins)
    {
        var cheapest = -1;
        foreach (var value in _graph.Conflicts[c].Values)
            if (value / 2 is var x && settings[x] == Setting.Free && !IsOn(x) && (cheapest < 0 || margins[x] < margins[cheapest]))
                cheapest = x;
        Ticks += 2 * _graph.Conflicts[c].Values.Length;
        return cheapest;
    }

    /// <summary>What flipping a variable would add, with a forbidden conflict counted as the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Change(int x)
    {
        var held = Held(x);
        var change = _graph.Unary[held ^ 1] - _graph.Unary[held];
        foreach (var c in _graph.ConflictsOf[held])
            change -= _avoiders[c] == 0 ? Math.Min(_graph.Conflicts[c].Cost, _graph.Network.Top) : 0;
        foreach (var c in _graph.ConflictsOf[held ^ 1])
            change += _avoiders[c] == 1 ? Math.Min(_graph.Conflicts[c].Cost, _graph.Network.Top) : 0;
        Ticks += 10 + (3 * (_graph.ConflictsOf[held].Length + _graph.ConflictsOf[held ^ 1].Length));
        return change;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flip(int x)
    {
        var held = Held(x);
        foreach (var c in _graph.ConflictsOf[held])
            _avoiders[c]++;
        foreach (var c in _graph.ConflictsOf[held ^ 1])
            _avoiders[c]--;
        (Assignment[x], _unaryCost) = (1 - Assignment[x], _unaryCost + _graph.Unary[held ^ 1] - _graph.Unary[held]);
        Ticks += 10 + _graph.ConflictsOf[held].Length + _graph.ConflictsOf[held ^ 1].Length;
    }
}
