using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// All that a <see cref="Propagator{T}"/> sees of the search: domains, unary costs, cost moves, and rows that are undone.
/// </summary>
internal abstract class CostStore<T>
    where T : unmanaged
{
    /// <summary>The ticks spent so far (see <see cref="IEngine"/>).</summary>
    public long Ticks;

    /// <summary>With a proof file, a propagator writes each move here before it calls <see cref="Project"/>.</summary>
    public SearchLog? Log;

    /// <summary>The cost that forbids. No gain may be higher.</summary>
    public T Top { get; protected init; }

    /// <summary>The unary cost of a removed value. A few of these add up without overflow.</summary>
    public T Infinity { get; protected init; }

    /// <summary>How far a delta may go in either direction, so that the deltas of a table's tuple add up without overflow.</summary>
    public T Headroom { get; protected init; }

    /// <summary>Whether costs may be extended into a function at present.</summary>
    public abstract bool MayExtend { get; }

    public abstract Domain<T> DomainOf(int variable);

    /// <summary>A row of zeros whose changes are undone with the search.</summary>
    public abstract TrailedRow<T> NewRow(int length);

    public abstract Span<T> Change(TrailedRow<T> row);

    /// <summary>A zero for each value of a variable, to be filled in for its live values and handed to <see cref="Project"/>.</summary>
    public abstract Span<T> NewGains(Domain<T> x);

    /// <summary>Adds the gains to the unary costs, and removes the values that get too dear. False when no solution is left.</summary>
    public abstract bool Project(Domain<T> x);

    /// <summary>The unary costs, for the caller to lower those of live values by what it takes into its function.</summary>
    public abstract Span<T> Extend(Domain<T> x);

    /// <summary>Counts one round of extensions against the ration. After a delta has passed the headroom there are none.</summary>
    public abstract void CountExtension(bool hasPassedHeadroom);

    /// <summary>Adds at most <see cref="Top"/> to the constant cost. False when no solution is left.</summary>
    public abstract bool ProjectOnConstant(T gain);
}

/// <summary>A propagator's view of one variable.</summary>
internal readonly unsafe struct Domain<T>(Variable<T>* variable)
    where T : unmanaged
{
    public Variable<T>* Variable { get; } = variable;

    public bool IsOpen => Variable->Status == Status.Open;

    /// <summary>The place in the directional order: costs flow towards lower ranks.</summary>
    public int Rank => Variable->Rank;

    public ReadOnlySpan<int> Live
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(in *Variable->Values, Variable->Size);
    }

    /// <summary>The cost of each value; <see cref="CostStore{T}.Infinity"/> once it is removed.</summary>
    public ReadOnlySpan<T> Unary
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(in *Variable->Unary, Variable->Stride);
    }
}

/// <summary>Numbers that a propagator keeps on the trail. They are written through <see cref="CostStore{T}.Change"/>.</summary>
internal readonly unsafe struct TrailedRow<T>(T* start, int stride, long* stamp)
    where T : unmanaged
{
    public T* Start { get; } = start;

    public long* Stamp { get; } = stamp;

    public ReadOnlySpan<T> Values
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateReadOnlySpan(in *Start, stride);
    }
}
