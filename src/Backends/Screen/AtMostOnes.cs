using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Screen;

/// <summary>Constraints that at most one of some literals is true, in space linear in their number.</summary>
internal sealed class AtMostOnes : IReasoner
{
    private readonly LearningSolver _solver;
    private readonly int _cause;

    // For each tag, the negations of its constraint's literals, and its own position among them.
    private readonly List<(Literal[] Negations, int Position)> _members = [];

    public AtMostOnes(LearningSolver solver) => (_solver, _cause) = (solver, solver.Register(this));

    /// <summary>The literals must be of different variables, none of which has lost a value yet.</summary>
    public void Add(Literal[] literals)
    {
        var negations = Array.ConvertAll(literals, _solver.Trail.Not);
        for (var i = 0; i < negations.Length; i++)
        {
            _solver.Watch(negations[i], _cause, _members.Count);
            _members.Add((negations, i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wake(int tag)
    {
        var ((negations, position), trail) = (_members[tag], _solver.Trail);
        trail.Ticks += 3 * negations.Length;
        for (var i = 0; i < negations.Length; i++)
            if (i != position && !trail.Imply(negations[i], Cause.BinaryClause, negations[position]))
                return false;
        return true;
    }
}
