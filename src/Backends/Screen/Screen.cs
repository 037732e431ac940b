using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Layering;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Settles easy hard networks without the start-up cost of CP-SAT: arc consistency on one-word domains, in a
/// dom/wdeg search with restarts and backjumping. It gives up past a number of conflicts, or on a domain of more
/// than 64 values. This part is the search.
/// </summary>
internal sealed partial class Screen(int[] sizes, long conflictBudget, CancellationToken stop) : ICspBackend
{
    private const int FirstRestart = 50;
    private const int LargestUnsplitDomain = 8;

    private readonly ulong[] _domains = new ulong[sizes.Length];
    private readonly double[] _weights = new double[sizes.Length];
    private readonly int[] _phases = new int[sizes.Length];
    private readonly (int Variable, ulong Value, int Trail, int Reasons)[] _decisions = new (int, ulong, int, int)[
        sizes.Sum(MostDecisions) + 1
    ];
    private int _depth;
    private int _deepest;

    private enum Outcome
    {
        Satisfiable,
        Unsatisfiable,
        Restart,
    }

    public long Ticks { get; private set; }

    public CspAnswer Solve(IReadOnlyList<HardConstraint> constraints, int[] hint)
    {
        stop.ThrowIfCancellationRequested();
        if (!Load(constraints))
            return default;
        _deepest = 0;
        foreach (var x in _variables)
            (_phases[x], _weights[x], _deepest) = (hint[x], 1 + (_weights[x] / 2), _deepest + MostDecisions(sizes[x]));
        for (long spent = 0, limit = FirstRestart; spent < conflictBudget; spent += limit, limit *= 2)
        {
            var outcome = Search(limit);
            if (outcome == Outcome.Unsatisfiable)
                return new(null, Core(constraints));
            if (outcome == Outcome.Restart)
                continue;
            int[] solution = [.. hint];
            foreach (var x in _variables)
                solution[x] = BitOperations.TrailingZeroCount(_domains[x]);
            return new(solution, null);
        }

        return default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Search(long conflicts)
    {
        var wiped = Reset();
        var lastConflict = -1;
        while (true)
        {
            while (wiped >= 0)
            {
                stop.ThrowIfCancellationRequested();
                var level = Analyze(wiped);
                if (level == 0)
                    return Outcome.Unsatisfiable;
                if (--conflicts < 0)
                    return Outcome.Restart;
                var (x, value, trail, reasons) = _decisions[level];
                if (lastConflict < 0)
                    lastConflict = x;
                Undo(trail);
                _depth = level - 1;
                Narrow(x, ~value, Refutation, KeepReason(reasons));
                wiped = Propagate();
            }

            if (lastConflict >= 0 && BitOperations.IsPow2(_domains[lastConflict]))
                lastConflict = -1;
            var next = lastConflict >= 0 ? lastConflict : SelectVariable();
            if (next < 0)
                return Outcome.Satisfiable;
            var domain = _domains[next];
            var choice = (domain & (1UL << _phases[next])) is var phase and not 0 ? phase : domain & (0 - domain);
            if (BitOperations.PopCount(domain) > LargestUnsplitDomain)
                choice = HalfWith(domain, choice);
            _decisions[++_depth] = (next, choice, _trailSize, _reasonsSize);
            Narrow(next, choice, Decision, _depth);
            wiped = Propagate();
        }
    }

    private static int MostDecisions(int size) => size > LargestUnsplitDomain ? 7 : 1;

    /// <summary>Neighbouring values often behave alike, so that half a domain is refuted as easily as one value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong HalfWith(ulong domain, ulong value)
    {
        var middle = (BitOperations.TrailingZeroCount(domain) + BitOperations.Log2(domain) + 1) / 2;
        var lower = domain & ((1UL << middle) - 1);
        return (lower & value) != 0 ? lower : domain & ~lower;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SelectVariable()
    {
        var (best, bestSize, bestWeight) = (-1, 1, 0.0);
        foreach (var x in _variables)
        {
            var size = BitOperations.PopCount(_domains[x]);
            if (size > 1 && _weights[x] * bestSize > bestWeight * size)
                (best, bestSize, bestWeight) = (x, size, _weights[x]);
        }

        Ticks += _variables.Count;
        return best;
    }
}
