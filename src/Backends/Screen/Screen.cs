using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Decides hard networks with one learning solver. Each constraint at each of its layers gets a selector when it is first asked for, and a
/// call assumes the selectors of its constraints, so what is learned on one front serves all later ones. It gives
/// up past a number of conflicts.
/// </summary>
internal sealed class Screen : ICspBackend
{
    private readonly LearningSolver _solver;
    private readonly ClauseEncoder _encoder;
    private readonly long _conflictBudget;
    private readonly CancellationToken _stop;
    private readonly Dictionary<HardConstraint, (int Selector, BitMatrix? Matrix)> _known = new(ReferenceEqualityComparer.Instance);
    private readonly List<Literal> _assumptions = [];
    private readonly List<int> _variables = [];
    private readonly bool[] _isLoaded;

    public Screen(int[] sizes, long conflictBudget, long memoryBudget, CancellationToken stop)
    {
        (_solver, _conflictBudget, _stop, _isLoaded) = (new(memoryBudget, stop), conflictBudget, stop, new bool[sizes.Length]);
        _encoder = new(_solver, sizes);
    }

    public long Ticks => _solver.Ticks;

    public long Conflicts => _solver.Conflicts;

    public CspAnswer Solve(IReadOnlyList<HardConstraint> constraints, int[] hint)
    {
        _stop.ThrowIfCancellationRequested();
        Load(constraints, hint);
        switch (_solver.Solve(CollectionsMarshal.AsSpan(_assumptions), _conflictBudget))
        {
            case Answer.Satisfiable:
                int[] solution = [.. hint];
                foreach (var x in _variables)
                    solution[x] = _encoder.Values.ValueOf(x);
                return new(solution, null);
            case Answer.Unsatisfiable:
                _solver.Core.Sort();
                return new(null, _solver.Core.ConvertAll(position => constraints[position]));
            default:
                return default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(IReadOnlyList<HardConstraint> constraints, int[] hint)
    {
        _solver.Backtrack(0);
        _solver.Order.ExcludeAll();
        _encoder.Supports.Clear();
        _assumptions.Clear();
        foreach (var x in _variables)
            _isLoaded[x] = false;
        _variables.Clear();
        _solver.Trail.Ticks += 1000 + (40 * constraints.Count);
        for (var c = 0; c < constraints.Count; c++)
        {
            var (scope, values) = (constraints[c].Scope, _encoder.Values);
            ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(_known, constraints[c], out var exists);
            if (!exists)
                known = Encode(constraints[c]);
            if (known.Matrix is { } matrix)
                _encoder.Supports.Add(values.VariableOf(scope[0]), values.VariableOf(scope[1]), matrix, known.Selector, isAssumed: true);
            _assumptions.Add(Literal.True(known.Selector));
            Include(scope, hint);
        }
    }

    private (int Selector, BitMatrix? Matrix) Encode(HardConstraint constraint)
    {
        var selector = _solver.NewVariable(2);
        if (constraint.Table is { } table)
            return (selector, _encoder.AddClauses(constraint.Scope, table, selector));
        _encoder.Add((LinearConstraint)constraint.Function, selector);
        return (selector, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Include(int[] scope, int[] hint)
    {
        foreach (var x in scope)
        {
            if (_isLoaded[x])
                continue;
            _isLoaded[x] = true;
            _variables.Add(x);
            _encoder.Values.Include(x);
            _encoder.Values.Prefer(x, hint[x]);
        }
    }
}
