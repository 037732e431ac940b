using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// What each value would cost beside the others' present values, kept up as they change. A forbidden tuple costs a penalty. The scores are
/// in single precision, which only steers a search: they are worked out afresh for each run, and solutions are evaluated exactly.
/// </summary>
internal sealed class ValueScores
{
    private const int LargestExpanded = 256;

    private readonly TableNetwork _network;
    private readonly float _penalty;
    private readonly Arc[][] _arcs;
    private readonly Arc[][] _hardArcs;
    private readonly TableFunction[][] _others;

    public ValueScores(TableNetwork network)
    {
        (_network, Values, First) = (network, new int[network.Sizes.Length], new int[network.Sizes.Length + 1]);
        for (var x = 0; x < Values.Length; x++)
            First[x + 1] = First[x] + Padded(network.Sizes[x]);
        Scores = new float[First[^1]];
        _penalty = 1 + (2f * network.Functions.Select(f => f.Table).Distinct().Max(table => table.MaxBelow(network.Top)));
        Dictionary<(CostTable, bool), (float[] Costs, bool Forbids)> shared = [];
        Arc ArcOf(int x, TableFunction function)
        {
            var (key, y) = ((function.Table, function.Variables[0] == x), function.Variables[0] + function.Variables[1] - x);
            if (!shared.TryGetValue(key, out var rows))
            {
                var costs = RowsOf(key.Table, key.Item2);
                shared[key] = rows = (costs, costs.Contains(_penalty));
            }

            return new(rows.Costs, First[y], Padded(network.Sizes[y]), y, rows.Forbids);
        }

        Dictionary<CostTable, CostTable> dense = [];
        TableFunction Expanded(TableFunction f) =>
            f.Table.IsDense || f.Table.TupleCount > LargestExpanded
                ? f
                : new(
                    f.Variables,
                    dense.GetValueOrDefault(f.Table) ?? (dense[f.Table] = CostTable.FromDense(f.Table.Sizes, f.Table.AllCosts()))
                );

        var functions = Array.ConvertAll(network.FunctionsOn, on => Array.ConvertAll(on, f => network.Functions[f]));
        _arcs = [.. functions.Select((on, x) => on.Where(CompiledNetwork.IsArc).Select(f => ArcOf(x, f)).ToArray())];
        _hardArcs = Array.ConvertAll(_arcs, arcs => Array.FindAll(arcs, arc => arc.Forbids));
        HasBlockers = Array.Exists(_hardArcs, arcs => arcs.Length > 0);
        _others = Array.ConvertAll(functions, on =>
            on.Where(f => f.Variables.Length > 1 && !CompiledNetwork.IsArc(f)).Select(Expanded).ToArray()
        );
    }

    public int[] Values { get; }

    /// <summary>Whether a binary table forbids something.</summary>
    public bool HasBlockers { get; }

    /// <summary>Where each variable's scores start.</summary>
    public int[] First { get; }

    public float[] Scores { get; }

    public long Ticks { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(int[] values)
    {
        values.CopyTo(Values, 0);
        Array.Clear(Scores);
        foreach (var function in _network.Functions)
            if (!CompiledNetwork.IsArc(function))
                Spread(function, -1, 1);
        for (var x = 0; x < Values.Length; x++)
        {
            foreach (var (rows, first, length, _, _) in _arcs[x])
                for (var b = 0; b < length; b++)
                    Scores[first + b] += rows[(Values[x] * length) + b];
            Ticks += 30 * _arcs[x].Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int x, int value)
    {
        var (scores, old, ticks) = (Scores, Values[x], 15);
        foreach (var (rows, first, length, _, _) in _arcs[x])
        {
            int from = old * length,
                to = value * length,
                b = 0;
            for (; b + Vector<float>.Count <= length; b += Vector<float>.Count)
                (new Vector<float>(scores, first + b) + (new Vector<float>(rows, to + b) - new Vector<float>(rows, from + b))).CopyTo(
                    scores,
                    first + b
                );
            for (; b < length; b++)
                scores[first + b] += rows[to + b] - rows[from + b];
            ticks += 4 + (length / 4);
        }

        foreach (var function in _others[x])
            Spread(function, x, -1);
        Values[x] = value;
        foreach (var function in _others[x])
            Spread(function, x, 1);
        Ticks += ticks;
    }

    /// <summary>
    /// Where just one neighbour forbids a value: that neighbour, its best other value then, and what its move adds to the change. In a
    /// permutation this is a swap. The neighbour is −1 otherwise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Variable, int Value, float Change) Aside(int x, int value)
    {
        var (arcs, blocker) = (_hardArcs[x], -1);
        Ticks += arcs.Length;
        for (var i = 0; i < arcs.Length; i++)
        {
            if (arcs[i].Rows[(value * arcs[i].Length) + Values[arcs[i].Other]] < _penalty)
                continue;
            if (blocker >= 0)
                return (-1, 0, 0);
            blocker = i;
        }

        if (blocker < 0)
            return (-1, 0, 0);
        var (rows, first, length, y, _) = arcs[blocker];
        var (from, to, best, least) = (Values[x] * length, value * length, 0, float.PositiveInfinity);
        for (var b = 0; b < _network.Sizes[y]; b++)
            if (Scores[first + b] + rows[to + b] - rows[from + b] is var score && score < least && b != Values[y])
                (best, least) = (b, score);
        Ticks += 10 + _network.Sizes[y];
        return (y, best, least - (Scores[first + Values[y]] + _penalty - rows[from + Values[y]]));
    }

    private static int Padded(int size) => size <= 4 ? size : (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Rough(long cost) => cost >= _network.Top ? _penalty : cost;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] RowsOf(CostTable table, bool isFirst)
    {
        var (costs, own, other) = (table.AllCosts(), table.Sizes[isFirst ? 0 : 1], table.Sizes[isFirst ? 1 : 0]);
        var (rows, length) = (new float[own * Padded(other)], Padded(other));
        for (var a = 0; a < own; a++)
            for (var b = 0; b < other; b++)
                rows[(a * length) + b] = Rough(costs[isFirst ? (a * other) + b : (b * own) + a]);
        Ticks += 3 * costs.Length;
        return rows;
    }

    /// <summary>Adds or takes a function's share of the scores of its variables but one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(TableFunction function, int skipped, int sign)
    {
        var (scope, table) = (function.Variables, function.Table);
        Span<int> tuple = stackalloc int[scope.Length];
        for (var i = 0; i < scope.Length; i++)
            tuple[i] = Values[scope[i]];
        var row = table.IsDense ? CostTable.IndexOf(tuple, table.Sizes) : 0;
        for (int i = scope.Length - 1, stride = 1; i >= 0; stride *= table.IsDense ? table.Sizes[i] : 1, i--)
        {
            var held = tuple[i];
            for (var a = 0; a < table.Sizes[i] && scope[i] != skipped; a++)
            {
                tuple[i] = a;
                Scores[First[scope[i]] + a] += sign * Rough(table.IsDense ? table.Costs[row + ((a - held) * stride)] : table.CostOf(tuple));
            }

            tuple[i] = held;
            Ticks += 4 + (table.Sizes[i] * (table.IsDense ? 2 : 12));
        }
    }

    /// <summary>A binary table with a row for each own value, and where the other variable's scores lie.</summary>
    private readonly record struct Arc(float[] Rows, int First, int Length, int Other, bool Forbids);
}
