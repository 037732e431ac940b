using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Repairs an assignment of clients under their hard binary tables (Morris, 1993): it takes the move that breaks the least weight of
/// tables, and where none helps, the broken tables get heavier.
/// </summary>
internal sealed class Breakout
{
    private readonly Switches _switches;
    private readonly Random _random;
    private readonly Side[][] _sidesOf;
    private readonly (int X, Side Side)[] _tables;
    private readonly int[] _weights;
    private readonly int[] _places;
    private readonly List<int> _broken = [];
    private readonly long[] _seen;
    private long _steps;

    public Breakout(Switches switches, int[] start, Random random)
    {
        (_switches, _random, Values, _seen) = (switches, random, [.. start], new long[start.Length]);
        (Conflicts, Bans) = (new int[switches.First[^1]], Array.ConvertAll(switches.Unary, cost => cost == Cost.Forbidden ? 1 : 0));
        var links = Array.FindAll(switches.Links, CompiledNetwork.IsArc);
        var sides = Array.ConvertAll(start, _ => new List<Side>());
        Dictionary<(CostTable, int), int[][]> shared = [];
        _tables = new (int, Side)[links.Length];
        foreach (var (t, link) in links.Index())
        {
            for (var i = 0; i < 2; i++)
            {
                if (!shared.TryGetValue((link.Table, i), out var forbidden))
                    shared[(link.Table, i)] = forbidden = ForbiddenLists(link.Table, i, switches.Network.Top);
                sides[link.Variables[i]].Add(new Side(t, link.Variables[1 - i], switches.First[link.Variables[1 - i]], forbidden));
            }

            _tables[t] = (link.Variables[0], sides[link.Variables[0]][^1]);
        }

        (_sidesOf, _weights, _places) = (Array.ConvertAll(sides, list => list.ToArray()), new int[links.Length], new int[links.Length]);
        Array.Fill(_places, -1);
        ResetWeights();
        foreach (var (x, side) in _tables)
            Note(side.Table, side.Forbidden[Values[x]].Contains(Values[side.Other]));
    }

    public int[] Values { get; }

    /// <summary>For each numbered value, the weight of the tables that it breaks beside the others' present values.</summary>
    public int[] Conflicts { get; }

    /// <summary>A value with a positive count here is not taken.</summary>
    public int[] Bans { get; }

    public int Broken => _broken.Count;

    public long Ticks { get; set; }

    public IEnumerable<int> InConflict => _broken.SelectMany(t => new[] { _tables[t].X, _tables[t].Side.Other }).Distinct();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ResetWeights()
    {
        for (var t = 0; t < _weights.Length; t++)
            Reweigh(t, 1 - _weights[t]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step()
    {
        var (bestVariable, bestValue, least, ties) = (-1, 0, 0, 0);
        _steps++;
        foreach (var t in _broken)
        {
            foreach (var x in (ReadOnlySpan<int>)[_tables[t].X, _tables[t].Side.Other])
            {
                if (_seen[x] == _steps)
                    continue;
                _seen[x] = _steps;
                var (first, size) = (_switches.First[x], _switches.First[x + 1] - _switches.First[x]);
                var held = Conflicts[first + Values[x]];
                Ticks += 10 + (2 * size);
                for (var a = 0; a < size; a++)
                {
                    if (Conflicts[first + a] - held is var change && (change > least || a == Values[x] || Bans[first + a] > 0))
                        continue;
                    ties = change < least ? 1 : ties + 1;
                    if (_random.Next(ties) == 0)
                        (bestVariable, bestValue, least) = (x, a, change);
                }
            }
        }

        // A sideways move crosses a plateau, but the weights must rise too, or it would be walked for ever.
        if (bestVariable >= 0)
            Move(bestVariable, bestValue);
        if (least == 0)
            foreach (var t in _broken)
                Reweigh(t, 1);
    }

    /// <summary>The allowed value of a client that breaks the least weight, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int BestValue(int x)
    {
        var (first, best) = (_switches.First[x], -1);
        for (var v = first; v < _switches.First[x + 1]; v++)
            if (Bans[v] == 0 && (best < 0 || Conflicts[v] < Conflicts[first + best]))
                best = v - first;
        Ticks += 2 * (_switches.First[x + 1] - first);
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int x, int value)
    {
        foreach (ref var side in _sidesOf[x].AsSpan())
        {
            var (weight, other, isBroken) = (_weights[side.Table], Values[side.Other], false);
            var conflicts = Conflicts.AsSpan(side.OtherFirst);
            foreach (var b in side.Forbidden[Values[x]])
                conflicts[b] -= weight;
            foreach (var b in side.Forbidden[value])
                (conflicts[b], isBroken) = (conflicts[b] + weight, isBroken | (b == other));
            Note(side.Table, isBroken);
            Ticks += 20 + (2 * side.Forbidden[value].Length);
        }

        Values[x] = value;
    }

    private static int[][] ForbiddenLists(CostTable table, int position, long top)
    {
        var (costs, own, others) = (table.AllCosts(), table.Sizes[position], Enumerable.Range(0, table.Sizes[1 - position]).ToArray());
        return
        [
            .. Enumerable
                .Range(0, own)
                .Select(a => Array.FindAll(others, b => costs[position == 0 ? (a * others.Length) + b : (b * own) + a] >= top)),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reweigh(int table, int change)
    {
        if (change == 0)
            return;
        var (x, side) = _tables[table];
        _weights[table] += change;
        foreach (var b in side.Forbidden[Values[x]])
            Conflicts[side.OtherFirst + b] += change;
        foreach (ref var back in _sidesOf[side.Other].AsSpan())
            if (back.Table == table)
                foreach (var a in back.Forbidden[Values[side.Other]])
                    Conflicts[back.OtherFirst + a] += change;
        Ticks += 40 + _sidesOf[side.Other].Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(int table, bool isBroken)
    {
        if (isBroken == _places[table] >= 0)
            return;
        if (isBroken)
        {
            _places[table] = _broken.Count;
            _broken.Add(table);
            return;
        }

        _places[_broken[_places[table]] = _broken[^1]] = _places[table];
        _places[table] = -1;
        _broken.RemoveAt(_broken.Count - 1);
    }

    /// <summary>One variable's side of a table: for each of its values, the other's that are forbidden with it.</summary>
    private readonly record struct Side(int Table, int Other, int OtherFirst, int[][] Forbidden);
}
