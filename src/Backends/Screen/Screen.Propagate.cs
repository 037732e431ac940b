using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Layering;

namespace MucWcsp.Backends.Screen;

/// <summary>Arc consistency on bitsets, with a trail that records the cause of each removal.</summary>
internal sealed partial class Screen
{
    private const int Decision = -1;
    private const int Refutation = -2;

    private readonly Queue<int> _changed = [];
    private readonly bool[] _isChanged = new bool[sizes.Length];
    private Removal[] _trail = new Removal[256];
    private int _trailSize;

    private ulong FullDomain(int x) => ulong.MaxValue >> (64 - sizes[x]);

    private int Reset()
    {
        (_trailSize, _reasonsSize, _depth) = (0, 0, 0);
        for (var p = 0; p < _propagatorCount; p++)
            _propagators[p].IsInCore = false;
        foreach (var x in _variables)
        {
            (_domains[x], _isChanged[x]) = (FullDomain(x), true);
            _changed.Enqueue(x);
        }

        return Propagate();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Narrow(int x, ulong kept, int cause, int detail = 0)
    {
        if (_trailSize == _trail.Length)
            Array.Resize(ref _trail, 2 * _trailSize);
        _trail[_trailSize++] = new Removal(x, _domains[x] & ~kept, cause, detail);
        _domains[x] &= kept;
        if (!_isChanged[x])
            _changed.Enqueue(x);
        _isChanged[x] = true;
    }

    private void Undo(int trailSize)
    {
        while (_trailSize > trailSize)
            _domains[_trail[--_trailSize].Variable] |= _trail[_trailSize].Values;
    }

    /// <summary>Returns the variable whose domain was wiped out, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Propagate()
    {
        var wiped = -1;
        while (_changed.TryDequeue(out var x))
        {
            _isChanged[x] = false;
            var watchers = _watchers[x].AsSpan(0, wiped < 0 ? _watcherCounts[x] : 0);
            Ticks += 20 * watchers.Length;
            for (var i = 0; i < watchers.Length && wiped < 0; i++)
            {
                ref var propagator = ref _propagators[watchers[i]];
                if (propagator.Constraint is { } constraint)
                {
                    wiped = ReviseTable(constraint, watchers[i]);
                    continue;
                }

                var (y, rows) = propagator.X == x ? (propagator.Y, propagator.FromX) : (propagator.X, propagator.FromY);
                var unsupported = _domains[y];
                for (var values = _domains[x]; values != 0 && unsupported != 0; values &= values - 1)
                    unsupported &= ~rows[BitOperations.TrailingZeroCount(values)];
                if (unsupported == 0)
                    continue;
                Narrow(y, ~unsupported, watchers[i]);
                if (_domains[y] != 0)
                    continue;
                (_weights[x], _weights[y], wiped) = (_weights[x] + 1, _weights[y] + 1, y);
            }
        }

        return wiped;
    }

    /// <summary>A positive table keeps the values of its valid tuples. A negative one prunes once a single variable is open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReviseTable(HardConstraint constraint, int cause)
    {
        var (scope, positive) = (constraint.Scope, constraint.Table.IsPositive);
        var open = -1;
        for (var i = 0; i < scope.Length && !positive; i++)
        {
            if (BitOperations.IsPow2(_domains[scope[i]]))
                continue;
            if (open >= 0)
                return -1;
            open = i;
        }

        Span<ulong> listed = stackalloc ulong[scope.Length];
        var tuples = constraint.Table.Tuples;
        Ticks += 20 + tuples.Length;
        for (var row = 0; row < tuples.Length; row += scope.Length)
        {
            var i = 0;
            while (i < scope.Length && ((_domains[scope[i]] >> tuples[row + i]) & 1) != 0)
                i++;
            if (i < scope.Length)
                continue;
            while (--i >= 0)
                listed[i] |= 1UL << tuples[row + i];
        }

        for (var i = 0; i < scope.Length; i++)
        {
            var kept =
                positive ? listed[i]
                : i == Math.Max(open, 0) ? ~listed[i]
                : ulong.MaxValue;
            if ((_domains[scope[i]] & ~kept) != 0)
                Narrow(scope[i], kept, cause);
            if (_domains[scope[i]] != 0)
                continue;
            foreach (var x in scope)
                _weights[x]++;
            return scope[i];
        }

        return -1;
    }

    /// <summary>The cause is a propagator, a decision with its level as the detail, or a refutation with its reason.</summary>
    private readonly record struct Removal(int Variable, ulong Values, int Cause, int Detail);
}
