using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Resolves a conflict back to the first unique implication point, or to the assumptions behind it. The clause has one signed literal for
/// each variable: the removed values that the conflict needs.
/// </summary>
internal sealed class ConflictAnalysis(Implications trail, Clauses clauses, VariableOrder order)
{
    // Deeper chains of reasons are rarely redundant, and would need a large stack.
    private const int DeepestMinimization = 30;

    private readonly List<Literal> _reason = [];
    private readonly List<Literal> _assumed = [];
    private readonly List<int> _marked = [];
    private readonly List<int> _variables = [];
    private ulong[] _needed = [];
    private Mark[] _marks = [];
    private int[] _levelStamps = [];
    private int _stamp;

    private enum Mark : byte
    {
        None,
        Needed,
        Resolved,
        Redundant,
        Irredundant,
    }

    /// <summary>The learned clause. The first literal is implied at <see cref="JumpLevel"/>, and the second became false there.</summary>
    public List<Literal> Clause { get; } = [];

    public int JumpLevel { get; private set; }

    /// <summary>The number of levels in the clause.</summary>
    public int Glue { get; private set; }

    /// <summary>
    /// Takes up the trail's conflict, and returns its level. <see cref="Learn"/> or <see cref="FindAssumptions"/> must follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Start()
    {
        if (_needed.Length < trail.Variables)
            _needed = new ulong[trail.Domains.Length];
        if (_marks.Length < trail.Steps.Length)
            (_marks, _levelStamps) = (new Mark[trail.Steps.Length], new int[trail.Steps.Length + 2]);
        ref var conflict = ref trail.Conflict;
        Need(new(conflict.Variable, conflict.Values));

        // The reason must cover every value outside the literal, also those that something else had removed before.
        NeedReason(conflict, trail.Full[conflict.Variable] & ~conflict.Values);
        var level = 0;
        foreach (var step in _marked)
            level = Math.Max(level, trail.Steps[step].Level);
        return level;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(int level)
    {
        var (pending, counted, last) = (0, 0, trail.Count);
        while (true)
        {
            for (; counted < _marked.Count; counted++)
                pending += trail.Steps[_marked[counted]].Level == level ? 1 : 0;
            while (_marks[--last] != Mark.Needed) { }
            if (--pending == 0)
                break;
            Resolve(last);
        }

        foreach (var variable in _variables)
            order.Bump(variable);
        Minimize(last);
        Collect(trail.Steps[last].Variable);
        Clear();
    }

    /// <summary>Adds the numbers of the assumptions that the conflict follows from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindAssumptions(List<int> core)
    {
        if (trail.Conflict.Cause == Cause.Assumption)
            core.Add(trail.Conflict.Detail.Variable);
        for (int step = trail.Count - 1, done = 0; done < _marked.Count; step--)
        {
            if (_marks[step] != Mark.Needed)
                continue;
            done++;
            if (trail.Steps[step].Cause == Cause.Assumption)
                core.Add(trail.Steps[step].Detail.Variable);
            Resolve(step);
        }

        Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Resolve(int index)
    {
        ref var step = ref trail.Steps[index];
        var values = _needed[step.Variable] & step.Values;
        _needed[step.Variable] ^= values;
        _marks[index] = Mark.Resolved;
        NeedReason(step, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NeedReason(in Removal step, ulong values)
    {
        if (step.Cause >= 0)
            clauses.MarkUsed(step.Cause);
        _reason.Clear();
        foreach (var literal in ReasonOf(step, values))
            if (literal.Variable != step.Variable)
                Need(literal);
    }

    /// <summary>The clause behind a step, perhaps with the step's own literal. It may lie at the end of the list of reasons.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Literal> ReasonOf(in Removal step, ulong values)
    {
        trail.Ticks += 15;
        if (step.Cause >= 0)
            return clauses.LiteralsOf(step.Cause);
        if (step.Cause == Cause.BinaryClause)
            return new(in step.Detail);
        var start = _reason.Count;
        if (step.Cause < Cause.Assumption)
            clauses.Reasoners[Cause.OfReasoner(step.Cause)].Explain(step, values, _reason);
        return CollectionsMarshal.AsSpan(_reason)[start..];
    }

    /// <summary>Marks the steps that made a literal false. What was removed at level zero needs no mention.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Need(Literal literal)
    {
        ref var needed = ref _needed[literal.Variable];
        var fresh = literal.Values & ~needed;
        trail.Ticks += 4;
        for (var index = trail.Latest[literal.Variable]; fresh != 0 && index >= 0; index = trail.Steps[index].Previous)
        {
            ref var step = ref trail.Steps[index];
            if ((step.Values & fresh) == 0 || step.Level == 0)
                continue;
            if (needed == 0)
                _variables.Add(literal.Variable);
            needed |= step.Values & fresh;
            fresh &= ~step.Values;
            if (_marks[index] != Mark.None)
                continue;
            _marks[index] = Mark.Needed;
            _marked.Add(index);
        }
    }

    /// <summary>Drops the steps that follow from the others (Sörensson and Biere, 2009).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Minimize(int implicationPoint)
    {
        var count = _marked.Count;
        _stamp++;
        for (var i = 0; i < count; i++)
            _levelStamps[trail.Steps[_marked[i]].Level] = _stamp;
        for (var i = 0; i < count; i++)
        {
            var index = _marked[i];
            _reason.Clear();
            if (index != implicationPoint && _marks[index] == Mark.Needed && Follows(index, _needed[trail.Steps[index].Variable], 0))
                _marked.Add(~index);
        }

        foreach (var index in CollectionsMarshal.AsSpan(_marked)[count..])
            if (index < 0)
                _needed[trail.Steps[~index].Variable] &= ~trail.Steps[~index].Values;
    }

    /// <summary>Whether the removal of some of a step's values follows from the clause's earlier steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Follows(int index, ulong values, int depth)
    {
        ref var step = ref trail.Steps[index];
        if (step.Cause is Cause.Decision or Cause.Assumption || depth > DeepestMinimization || _levelStamps[step.Level] != _stamp)
            return false;
        foreach (var literal in ReasonOf(step, values & step.Values))
        {
            var open = literal.Variable == step.Variable ? 0 : literal.Values & ~_needed[literal.Variable];
            trail.Ticks += 3;
            for (var before = trail.Latest[literal.Variable]; open != 0 && before >= 0; before = trail.Steps[before].Previous)
            {
                if ((trail.Steps[before].Values & open) == 0 || trail.Steps[before].Level == 0)
                    continue;
                open &= ~trail.Steps[before].Values;
                if (_marks[before] == Mark.None)
                {
                    _marks[before] = Follows(before, ulong.MaxValue, depth + 1) ? Mark.Redundant : Mark.Irredundant;
                    _marked.Add(before);
                }

                if (_marks[before] != Mark.Redundant)
                    return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(int implied)
    {
        Clause.Clear();
        Clause.Add(new(implied, _needed[implied]));
        (_needed[implied], JumpLevel, Glue) = (0, 0, 1);
        _stamp++;
        foreach (var variable in _variables)
        {
            if (_needed[variable] == 0)
                continue;
            var index = trail.Latest[variable];
            while ((trail.Steps[index].Values & _needed[variable]) == 0)
                index = trail.Steps[index].Previous;
            var level = trail.Steps[index].Level;
            (level == 1 ? _assumed : Clause).Add(new(variable, _needed[variable] | RemovedForGood(variable, index)));
            Glue += _levelStamps[level] == _stamp ? 0 : 1;
            (_needed[variable], _levelStamps[level]) = (0, _stamp);
            if (level > Math.Max(1, JumpLevel))
                (Clause[1], Clause[^1]) = (Clause[^1], Clause[1]);
            JumpLevel = Math.Max(JumpLevel, level);
        }

        // What the assumptions made false stays so, and goes last, where the search for a watch seldom comes.
        Clause.AddRange(_assumed);
        _assumed.Clear();
    }

    /// <summary>With these values in it, more literals rule out just one value, and so get the cheaper watch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong RemovedForGood(int variable, int index)
    {
        ulong removed = 0;
        for (; trail.Full[variable] > 3 && index >= 0; index = trail.Steps[index].Previous)
            removed |= trail.Steps[index].Level == 0 ? trail.Steps[index].Values : 0;
        return removed;
    }

    private void Clear()
    {
        foreach (var index in _marked)
            if (index >= 0)
                _marks[index] = Mark.None;
        foreach (var variable in _variables)
            _needed[variable] = 0;
        _marked.Clear();
        _variables.Clear();
    }
}
