using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Propagation;

internal enum Branch : byte
{
    Assign,
    Remove,

    /// <summary>Keeps the values before a place in the variable's <see cref="ValueOrder"/>.</summary>
    Before,

    /// <summary>Keeps the values from that place on.</summary>
    From,
}

internal readonly record struct Decision(int Variable, Branch Branch, int Value)
{
    public Decision Opposite => this with { Branch = Branch ^ (Branch)1 };
}

/// <summary>A network at a node of the search: domains and cost moves that can be undone. Searches call it once or twice a node.</summary>
internal abstract class SearchState
{
    /// <summary>The ticks spent so far (see <see cref="IEngine"/>).</summary>
    public abstract long Ticks { get; }

    /// <summary>Whether reducing may eliminate variables. A search that needs the values of separators turns it off.</summary>
    public bool Eliminates { get; set; } = true;

    /// <summary>Hears every change of costs and domains but the decisions. It needs EDAC.</summary>
    public abstract SearchLog? Log { get; set; }

    /// <summary>When not zero, a seed that perturbs the choice of variables, so that searches of one neighbourhood differ.</summary>
    public uint Noise { get; set; }

    /// <summary>Values to try first while they are live, instead of the existential supports.</summary>
    public int[]? Preferred { get; set; }

    /// <summary>The constant cost c∅, which no completion undercuts.</summary>
    public abstract long LowerBound { get; }

    /// <summary>Remembers the current state, and returns the mark that <see cref="Undo"/> takes.</summary>
    public abstract int Mark();

    /// <summary>Returns to a mark, and forgets it and all later ones.</summary>
    public abstract void Undo(int mark);

    /// <summary>Narrows a domain. A wipe-out shows in the next <see cref="Propagate"/>.</summary>
    public abstract void Apply(Decision decision);

    /// <summary>
    /// Enforces the consistency; false when no completion costs less than <paramref name="upperBound"/>. With
    /// <paramref name="reduce"/> it also drops dominated values and eliminates variables, which keeps only some optimum.
    /// </summary>
    public abstract bool Propagate(long upperBound, bool reduce);

    public abstract bool IsOpen(int variable);

    /// <summary>
    /// The open variable with the least domain size over weighted degree, among the eligible ones; −1 when there is none.
    /// </summary>
    public abstract int SelectVariable(bool[]? eligible);

    /// <summary>
    /// The first branch on a variable. It keeps the existential support, and halves a large domain when <paramref name="split"/>.
    /// </summary>
    public abstract Decision SelectDecision(int variable, bool split);

    /// <summary>The assignment, once no variable is open.</summary>
    public abstract void ReadSolution(int[] values);

    /// <summary>The value of an assigned variable; −1 for any other.</summary>
    public abstract int FixedValue(int variable);

    /// <summary>
    /// The cost that has left the functions on some variables: their cost in the network, less what this state still
    /// has of it. All other variables of those functions must be assigned.
    /// </summary>
    public abstract long MovedCost(int[] variables);

    /// <summary>Closes variables that were solved apart, and adds what they cost on top of <see cref="MovedCost"/>.</summary>
    public abstract void Detach(int[] variables, long extraCost);

    /// <summary>Counts the ticks of another search as this one's.</summary>
    public abstract void Charge(long ticks);

    /// <summary>The current unary cost of a value; null once it is removed.</summary>
    public abstract long? UnaryCost(int variable, int value);

    /// <summary>The net cost that has left a function with two or more open variables, for a live tuple.</summary>
    public abstract Int128 Moved(int function, ReadOnlySpan<int> tuple);
}
