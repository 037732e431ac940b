using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Layering;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Traces a wipe-out back through the trail, value by value. The decisions that it meets say where to jump back to,
/// and the propagators that it meets make up the core.
/// </summary>
internal sealed partial class Screen
{
    private readonly ulong[] _unexplained = new ulong[sizes.Length];
    private readonly ulong[] _culprits = new ulong[(sizes.Sum(MostDecisions) / 64) + 1];
    private ulong[] _reasons = new ulong[256];
    private int _reasonsSize;

    private Span<ulong> Culprits => _culprits.AsSpan(0, (_deepest / 64) + 1);

    /// <summary>Returns the deepest decision level behind the wipe-out, or zero, and leaves the others in <see cref="Culprits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Analyze(int wiped)
    {
        var culprits = Culprits;
        culprits.Clear();
        _unexplained[wiped] = FullDomain(wiped);
        Ticks += 6 * _trailSize;

        // The domains are unwound on the way, so that each removal is seen in the state that caused it.
        for (var t = _trailSize - 1; t >= 0; t--)
        {
            var (y, removed, cause, detail) = _trail[t];
            _domains[y] |= removed;
            var needed = _unexplained[y] & removed;
            if (needed == 0)
                continue;
            _unexplained[y] &= ~removed;
            if (cause == Decision)
                culprits[detail >> 6] |= 1UL << detail;
            else if (cause == Refutation)
                for (var i = 0; i < culprits.Length; i++)
                    culprits[i] |= _reasons[detail + i];
            else
                Explain(ref _propagators[cause], y, needed);
        }

        foreach (var removal in _trail.AsSpan(0, _trailSize))
            _domains[removal.Variable] &= ~removal.Values;
        var word = culprits.LastIndexOfAnyExcept(0UL);
        if (word < 0)
            return 0;
        var level = (64 * word) + BitOperations.Log2(culprits[word]);
        culprits[word] ^= 1UL << level;
        return level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Explain(ref Propagator propagator, int y, ulong values)
    {
        propagator.IsInCore = true;
        if (propagator.Constraint is { } constraint)
        {
            foreach (var z in constraint.Scope)
                _unexplained[z] |= z == y ? 0 : FullDomain(z) & ~_domains[z];
            return;
        }

        var (x, rows) = propagator.Y == y ? (propagator.X, propagator.FromY) : (propagator.Y, propagator.FromX);
        ulong supports = 0;
        for (; values != 0; values &= values - 1)
            supports |= rows[BitOperations.TrailingZeroCount(values)];
        _unexplained[x] |= supports;
    }

    /// <summary>Stores the culprits at <paramref name="position"/>, as the reason for refuting a decision.</summary>
    private int KeepReason(int position)
    {
        _reasonsSize = position + Culprits.Length;
        if (_reasonsSize > _reasons.Length)
            Array.Resize(ref _reasons, 2 * _reasonsSize);
        Culprits.CopyTo(_reasons.AsSpan(position));
        return position;
    }

    private List<HardConstraint> Core(IReadOnlyList<HardConstraint> constraints)
    {
        List<HardConstraint> core = [];
        for (var c = 0; c < constraints.Count; c++)
            if (_propagators[_propagatorOf[c]].IsInCore)
                core.Add(constraints[c]);
        return core;
    }
}
