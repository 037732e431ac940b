using MucWcsp.Backends;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>Passes what a learning solver finds on to the shared <see cref="Nogoods"/>, for variables of at most 64 values.</summary>
internal sealed class NogoodExport
{
    private readonly Implications _trail;
    private readonly Nogoods _nogoods;
    private readonly int[] _variableOf;
    private int _stepsTold;

    public NogoodExport(LearningSolver solver, ValueLiterals values, int variables, Nogoods nogoods)
    {
        (_trail, _nogoods, _variableOf) = (solver.Trail, nogoods, new int[values.Count]);
        Array.Fill(_variableOf, -1);
        foreach (var x in Enumerable.Range(0, variables).Where(values.IsWhole))
            _variableOf[values.VariableOf(x)] = x;
        solver.Learned = Tell;
    }

    public void Tell(List<Literal> clause)
    {
        if (clause.Count is > 1 and <= Nogoods.LongestClause && clause.TrueForAll(literal => IsShared(literal.Variable)))
            _nogoods.Add([.. clause.Select(literal => literal with { Variable = _variableOf[literal.Variable] })]);
    }

    /// <summary>Passes on the values that have been removed at level zero.</summary>
    public void TellRemovals()
    {
        List<(int, int)> removed = [];
        for (; _stepsTold < _trail.Count && _trail.Steps[_stepsTold] is { Level: 0 } step; _stepsTold++)
            for (var values = IsShared(step.Variable) ? step.Values : 0; values != 0; values &= values - 1)
                removed.Add((_variableOf[step.Variable], (int)ulong.TrailingZeroCount(values)));
        if (removed.Count > 0)
            _nogoods.Remove(removed);
    }

    private bool IsShared(int variable) => variable < _variableOf.Length && _variableOf[variable] >= 0;
}
