namespace MucWcsp.Backends.Screen;

/// <summary>Propagates one kind of constraint for the learning solver, and gives the clause behind a removal only when asked.</summary>
internal interface IReasoner
{
    /// <summary>Called when a literal that it watches under this tag is false, perhaps more than once. False on a conflict.</summary>
    bool Wake(int tag);

    /// <summary>
    /// Adds literals, all false before the step, of which one must hold if the step's variable takes one of these values.
    /// </summary>
    void Explain(in Removal step, ulong values, List<Literal> reason) { }

    /// <summary>The levels above this one were undone.</summary>
    void Undo(int level) { }
}
