using System.Runtime.CompilerServices;
using MucWcsp.Layering;

namespace MucWcsp.Backends.Screen;

/// <summary>Builds the propagators of one call. Binary constraints on the same pair are intersected, which prunes more.</summary>
internal sealed partial class Screen
{
    private readonly Dictionary<HardTable, (ulong[] Forward, ulong[] Backward)> _matrices = [];
    private readonly Dictionary<long, int> _pairs = [];
    private readonly List<int> _variables = [];
    private readonly bool[] _isLoaded = new bool[sizes.Length];
    private readonly int[][] _watchers = Array.ConvertAll(sizes, _ => Array.Empty<int>());
    private readonly int[] _watcherCounts = new int[sizes.Length];
    private Propagator[] _propagators = [];
    private int _propagatorCount;
    private int[] _propagatorOf = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Load(IReadOnlyList<HardConstraint> constraints)
    {
        foreach (var x in _variables)
            (_isLoaded[x], _watcherCounts[x]) = (false, 0);
        _variables.Clear();
        _pairs.Clear();
        _propagatorCount = 0;
        if (_propagators.Length < constraints.Count)
            (_propagators, _propagatorOf) = (new Propagator[2 * constraints.Count], new int[2 * constraints.Count]);
        Ticks += 1000 + (200 * constraints.Count);
        for (var c = 0; c < constraints.Count; c++)
        {
            var constraint = constraints[c];
            foreach (var x in constraint.Scope)
            {
                if (sizes[x] > 64)
                    return false;
                if (!_isLoaded[x])
                    _variables.Add(x);
                _isLoaded[x] = true;
            }

            _propagatorOf[c] = constraint.Scope is [var first, var second]
                ? LoadBinary(first, second, constraint.Table)
                : Watch(constraint.Scope, new() { Constraint = constraint });
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int LoadBinary(int x, int y, HardTable table)
    {
        if (!_matrices.TryGetValue(table, out var rows))
            _matrices[table] = rows = Matrix(table);
        if (x > y)
            (x, y, rows) = (y, x, (rows.Backward, rows.Forward));
        var pair = ((long)x * sizes.Length) + y;
        if (!_pairs.TryGetValue(pair, out var p))
            return _pairs[pair] = Watch(
                [x, y],
                new()
                {
                    X = x,
                    Y = y,
                    FromX = rows.Forward,
                    FromY = rows.Backward,
                }
            );

        ref var shared = ref _propagators[p];
        if (!shared.OwnsRows)
            (shared.FromX, shared.FromY, shared.OwnsRows) = ([.. shared.FromX], [.. shared.FromY], true);
        for (var a = 0; a < rows.Forward.Length; a++)
            shared.FromX[a] &= rows.Forward[a];
        for (var b = 0; b < rows.Backward.Length; b++)
            shared.FromY[b] &= rows.Backward[b];
        return p;
    }

    private int Watch(ReadOnlySpan<int> scope, Propagator propagator)
    {
        foreach (var x in scope)
        {
            if (_watcherCounts[x] == _watchers[x].Length)
                Array.Resize(ref _watchers[x], 4 + (2 * _watcherCounts[x]));
            _watchers[x][_watcherCounts[x]++] = _propagatorCount;
        }

        _propagators[_propagatorCount] = propagator;
        return _propagatorCount++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ulong[], ulong[]) Matrix(HardTable table)
    {
        var (forward, backward) = (new ulong[table.Sizes[0]], new ulong[table.Sizes[1]]);
        for (var a = 0; a < forward.Length; a++)
            for (var b = 0; b < backward.Length; b++)
                if (table.Allows([a, b]))
                    (forward[a], backward[b]) = (forward[a] | (1UL << b), backward[b] | (1UL << a));
        return (forward, backward);
    }

    /// <summary>A pair of variables with the supports of each value, or else a constraint of another arity.</summary>
    private struct Propagator
    {
        public HardConstraint? Constraint;
        public ulong[] FromX;
        public ulong[] FromY;
        public int X;
        public int Y;
        public bool OwnsRows;
        public bool IsInCore;
    }
}
