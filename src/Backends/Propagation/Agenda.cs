using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>The queue of propagation: variables by their ranks, and propagators by their numbers.</summary>
internal struct Agenda(Arena arena, int variables, int propagators)
{
    /// <summary>One value is left.</summary>
    public WorkSet Fixed = new(arena, variables);

    /// <summary>A value of zero cost became dearer or was removed.</summary>
    public WorkSet Raised = new(arena, variables);

    /// <summary>Values were removed.</summary>
    public WorkSet Shrunk = new(arena, variables);

    /// <summary>Propagators with such a change in their scope.</summary>
    public WorkSet Stale = new(arena, propagators);

    /// <summary>The existential support may be lost.</summary>
    public WorkSet Doubtful = new(arena, variables);

    /// <summary>A reduction may have become possible.</summary>
    public WorkSet Touched = new(arena, variables);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        Fixed.Clear();
        Raised.Clear();
        Shrunk.Clear();
        Stale.Clear();
        Doubtful.Clear();
        Touched.Clear();
    }
}
