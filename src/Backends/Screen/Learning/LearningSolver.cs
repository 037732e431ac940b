using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.Screen;

internal enum Answer
{
    Unknown,
    Satisfiable,
    Unsatisfiable,
}

/// <summary>
/// Conflict-driven clause learning over signed clauses, incremental under assumptions. A literal is a set of values, so one clause can say
/// what takes a Boolean solver thousands, and a decision can halve a domain. All assumptions share level one.
/// </summary>
internal sealed class LearningSolver
{
    // Restarts follow Luby's sequence in units of so many conflicts. A search without assumptions is one long refutation.
    private const int RestartUnit = 64;
    private const int RestartUnitWithoutAssumptions = 512;
    private const int FirstReduction = 2000;
    private const int ReductionGrowth = 100;

    // With hardly any room, the search would forget as fast as it learns.
    private const long LeastMemory = 1 << 20;

    private readonly Clauses _clauses;
    private readonly ConflictAnalysis _analysis;
    private readonly long _memoryBudget;
    private readonly CancellationToken _stop;
    private readonly List<Literal> _buffer = [];
    private long _nextReduction = FirstReduction;
    private int _reductions;

    public LearningSolver(long memoryBudget, CancellationToken stop)
    {
        (_clauses, Order, _memoryBudget, _stop) = (new(Trail), new(Trail), Math.Max(LeastMemory, memoryBudget), stop);
        _analysis = new(Trail, _clauses, Order);
    }

    /// <summary>After a satisfiable answer, and until the next call, this holds the solution.</summary>
    public Implications Trail { get; } = new();

    public VariableOrder Order { get; }

    public long Ticks => Trail.Ticks;

    public long Conflicts { get; private set; }

    public long LearnedBytes => _clauses.LearnedBytes;

    /// <summary>Whether there is no solution under any assumptions.</summary>
    public bool IsUnsatisfiable { get; private set; }

    /// <summary>After an unsatisfiable answer, the positions of some assumptions that cannot hold together.</summary>
    public List<int> Core { get; } = [];

    /// <summary>With a proof file, hears what is learned and deleted. Whoever adds a clause justifies that there.</summary>
    public LemmaLog? Log { get; init; }

    /// <summary>Hears each learned clause.</summary>
    public Action<List<Literal>>? Learned { get; set; }

    public int NewVariable(int size)
    {
        var variable = Trail.NewVariable(size);
        _clauses.AddVariable(variable, size);
        Order.AddVariable(variable);
        return variable;
    }

    /// <summary>Returns the cause that the reasoner gives its removals.</summary>
    public int Register(IReasoner reasoner)
    {
        _clauses.Reasoners.Add(reasoner);
        return Cause.OfReasoner(_clauses.Reasoners.Count - 1);
    }

    /// <inheritdoc cref="Clauses.Watch(Literal, int, int)"/>
    public void Watch(Literal literal, int cause, int tag) => _clauses.Watch(literal, cause, tag);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddClause(params ReadOnlySpan<Literal> literals)
    {
        Backtrack(0);
        _buffer.Clear();
        _buffer.AddRange(literals);
        var clause = CollectionsMarshal.AsSpan(_buffer);
        if (clause.Length > 3)
            clause.Sort((a, b) => a.Variable - b.Variable);
        var length = 0;
        foreach (var literal in clause)
        {
            var same = length - 1;
            while (clause.Length <= 3 && same > 0 && clause[same].Variable != literal.Variable)
                same--;
            var isNew = same < 0 || clause[same].Variable != literal.Variable;
            var merged = new Literal(literal.Variable, (literal.Values | (isNew ? 0 : clause[same].Values)) & Trail.Full[literal.Variable]);
            if (Trail.IsTrue(merged))
                return;
            if (!Trail.IsFalse(merged))
                clause[isNew ? length++ : same] = merged;
        }

        Trail.Ticks += 40 + (10 * clause.Length);
        if (length > 1)
            _clauses.Add(clause[..length], glue: 0);
        else
            Settle(length == 1 && Trail.Imply(clause[0], Cause.Decision));
    }

    /// <summary>Takes the outcome of a new constraint's first propagation, at level zero.</summary>
    public void Settle(bool isConsistent) => IsUnsatisfiable |= !isConsistent;

    /// <summary>
    /// Propagates the assumptions, and leaves what they imply on the trail from level one. False if that meets a conflict.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Assume(ReadOnlySpan<Literal> assumptions)
    {
        Backtrack(0);
        Core.Clear();
        if (IsUnsatisfiable = IsUnsatisfiable || !_clauses.Propagate())
            return false;
        if (Conflicts >= _nextReduction || LearnedBytes > _memoryBudget)
        {
            Log?.DeriveRemovals(Trail);
            _clauses.Reduce(_memoryBudget, Log);
            _nextReduction = Conflicts + FirstReduction + (ReductionGrowth * ++_reductions);
        }

        Trail.OpenLevel();
        Trail.Ticks += 50 + (4 * assumptions.Length);
        var isConsistent = true;
        for (var i = 0; i < assumptions.Length && isConsistent; i++)
            isConsistent = Trail.Imply(assumptions[i], Cause.Assumption, new(i, 0));
        if (isConsistent && _clauses.Propagate())
            return true;
        _analysis.Start();
        _analysis.FindAssumptions(Core);
        return false;
    }

    /// <summary>Gives up after so many conflicts, or at the first conflict after so many ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Answer Solve(ReadOnlySpan<Literal> assumptions, long conflicts, long ticks = long.MaxValue)
    {
        var (lastConflict, lastTick, restarts) = (Cost.Add(Conflicts, conflicts), Cost.Add(Ticks, ticks), 1u);
        var unit = assumptions.IsEmpty ? RestartUnitWithoutAssumptions : RestartUnit;
        var nextRestart = Conflicts + unit;
        Backtrack(0);
        while (true)
        {
            if (Trail.Level == 0 && !Assume(assumptions))
                return Answer.Unsatisfiable;
            if (_clauses.Propagate())
            {
                if (Order.Next() is not { } decision)
                    return Answer.Satisfiable;
                Trail.OpenLevel();
                Trail.Imply(decision, Cause.Decision);
                continue;
            }

            _stop.ThrowIfCancellationRequested();
            if (!Learn())
                return Answer.Unsatisfiable;
            if (++Conflicts >= lastConflict || Ticks >= lastTick)
                return Answer.Unknown;
            if (Conflicts < nextRestart && LearnedBytes <= _memoryBudget)
                continue;
            nextRestart = Conflicts + (unit * Luby.At(++restarts));
            Backtrack(Conflicts >= _nextReduction || LearnedBytes > _memoryBudget ? 0 : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backtrack(int level)
    {
        var trail = Trail;
        if (trail.Level <= level)
            return;
        var start = trail.StartOf(level + 1);
        trail.Ticks += 8L * (trail.Count - start);
        while (trail.Count > start)
        {
            ref var step = ref trail.Steps[--trail.Count];
            Order.Release(step.Variable, trail.Domains[step.Variable]);
            trail.Domains[step.Variable] |= step.Values;
            trail.Latest[step.Variable] = step.Previous;
        }

        (trail.Level, _clauses.Head) = (level, start);
        foreach (var reasoner in _clauses.Reasoners)
            reasoner.Undo(level);
    }

    /// <summary>Learns from the conflict and jumps back. False if the assumptions alone are to blame.</summary>
    private bool Learn()
    {
        var level = _analysis.Start();
        if (level <= 1)
        {
            _analysis.FindAssumptions(Core);
            return false;
        }

        _analysis.Learn(level);
        Order.AgeActivities();
        Backtrack(_analysis.JumpLevel);
        var clause = CollectionsMarshal.AsSpan(_analysis.Clause);
        var cause = clause.Length == 1 ? Cause.Decision : _clauses.Add(clause, _analysis.Glue);
        Trail.Imply(clause[0], cause, clause[^1]);
        Log?.Learn(clause, cause);
        Learned?.Invoke(_analysis.Clause);
        return true;
    }
}
