namespace MucWcsp.Backends.Propagation;

internal enum Status
{
    Open,
    Assigned,
    Eliminated,

    /// <summary>Eliminated into a table between its two neighbours.</summary>
    Bypassed,
    Detached,
}

/// <summary>A variable during search. Variables lie in directional order, so comparing their addresses compares their ranks.</summary>
internal unsafe struct Variable<T>
    where T : unmanaged
{
    public T* Unary;

    /// <summary>The unary costs before any move.</summary>
    public T* Given;

    /// <summary>The live values come first, so restoring <see cref="Size"/> restores the domain.</summary>
    public int* Values;
    public Arc<T>* Arcs;
    public Arc<T>* ArcsEnd;
    public Slot* Slots;
    public Slot* SlotsEnd;
    public long Stamp;
    public long Weight;
    public int Size;
    public int Stride;
    public Status Status;
    public int Rank;
    public int Index;

    /// <summary>Its position in the list of open variables.</summary>
    public int Place;

    /// <summary>The number of arcs to open variables.</summary>
    public int Degree;

    /// <summary>The last existential support.</summary>
    public int Support;
    public bool IsInside;
}

/// <summary>One variable's side of a binary table.</summary>
internal unsafe struct Arc<T>
    where T : unmanaged
{
    public Variable<T>* Other;
    public Arc<T>* Twin;

    /// <summary>The table with a row for each value of the other variable, and a lane for each own value.</summary>
    public T* Columns;
    public T* Deltas;
    public int* Supports;
    public long Stamp;
    public long Weight;
    /// <summary>Twice the table's index, plus the own variable's position in its scope.</summary>
    public int Number;

    /// <summary>The last full support of the own existential support.</summary>
    public int FullSupport;
}

/// <summary>A variable's position in the scope of a propagator.</summary>
internal struct Slot
{
    /// <summary>The positions that lend their unary costs to this variable's existential support here.</summary>
    public ulong Providers;
    public int Propagator;
    public int Position;
}
