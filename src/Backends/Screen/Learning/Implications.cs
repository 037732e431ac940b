using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Screen;

/// <summary>Why values were removed: a clause by its place, a reasoner by <see cref="OfReasoner"/>, or one of these.</summary>
internal static class Cause
{
    public const int BinaryClause = -1;
    public const int Decision = -2;
    public const int Assumption = -3;

    /// <summary>The cause for a reasoner's number, and the other way round.</summary>
    public static int OfReasoner(int number) => -4 - number;
}

/// <summary>One step of the trail.</summary>
internal struct Removal
{
    public ulong Values;

    /// <summary>The other literal of a binary clause, the number of an assumption, or what a reasoner needs to explain.</summary>
    public Literal Detail;
    public int Variable;

    /// <summary>The step before on the same variable, or −1.</summary>
    public int Previous;
    public int Level;
    public int Cause;
}

/// <summary>The domains of the learning solver as bitsets, and the trail of removals with their causes.</summary>
internal sealed class Implications
{
    public ulong[] Domains = new ulong[16];
    public ulong[] Full = new ulong[16];

    /// <summary>For each variable, its latest step, or −1.</summary>
    public int[] Latest = new int[16];
    public Removal[] Steps = new Removal[64];
    public int Count;
    public int Level;
    public long Ticks;

    /// <summary>The step that would have emptied a domain. Its values are those that it would have kept.</summary>
    public Removal Conflict;

    private int[] _levelStarts = new int[16];

    public int Variables { get; private set; }

    public int NewVariable(int size)
    {
        if (Variables == Domains.Length)
        {
            Array.Resize(ref Domains, 2 * Variables);
            Array.Resize(ref Full, 2 * Variables);
            Array.Resize(ref Latest, 2 * Variables);
        }

        Domains[Variables] = Full[Variables] = ulong.MaxValue >> (64 - size);
        Latest[Variables] = -1;
        return Variables++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTrue(Literal literal) => (Domains[literal.Variable] & ~literal.Values) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFalse(Literal literal) => (Domains[literal.Variable] & literal.Values) == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFixed(int variable) => (Domains[variable] & (Domains[variable] - 1)) == 0;

    public int ValueOf(int variable) => BitOperations.TrailingZeroCount(Domains[variable]);

    public Literal Not(Literal literal) => new(literal.Variable, Full[literal.Variable] & ~literal.Values);

    /// <summary>Makes a literal true. If it is false, that is the <see cref="Conflict"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Imply(Literal literal, int cause, Literal detail = default)
    {
        ref var domain = ref Domains[literal.Variable];
        var removed = domain & ~literal.Values;
        if (removed == 0)
            return true;
        if (Count == Steps.Length)
            Array.Resize(ref Steps, 2 * Count);
        ref var step = ref removed == domain ? ref Conflict : ref Steps[Count];
        (step.Variable, step.Cause, step.Detail) = (literal.Variable, cause, detail);
        if (removed == domain)
        {
            step.Values = literal.Values;
            return false;
        }

        (step.Values, step.Level, step.Previous) = (removed, Level, Latest[literal.Variable]);
        Latest[literal.Variable] = Count++;
        domain ^= removed;
        return true;
    }

    public void OpenLevel()
    {
        if (++Level == _levelStarts.Length)
            Array.Resize(ref _levelStarts, 2 * Level);
        _levelStarts[Level] = Count;
    }

    /// <summary>The first step of a level that is open.</summary>
    public int StartOf(int level) => _levelStarts[level];
}
