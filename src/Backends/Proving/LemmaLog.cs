using MucWcsp.Backends.Screen;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Proving;

/// <summary>The clauses of a learning solver as steps: those that encode tables, and those that follow by propagation.</summary>
internal sealed class LemmaLog
{
    private readonly Dictionary<CostFunction, int> _numbers;
    private readonly Dictionary<CostFunction, int> _layers = [];
    private readonly Dictionary<int, long> _learned = [];
    private (int Table, int Layer)? _source;
    private long _derived;
    private long? _core;
    private long _ceiling;
    private int _stepsLogged;

    public LemmaLog(Spool spool, TableNetwork network, long top)
    {
        (Log, Meanings, _numbers, _ceiling) = (new(spool), new(network.Sizes), Numbering.Of(network), top);
        Counts = new(this, _numbers.Count);
        Log.Whole(network, top);
        for (var x = 0; x < network.Sizes.Length; x++)
            Log.Write(Step.Settle, x);
    }

    public ProofLog Log { get; }

    public Meanings Meanings { get; }

    public CountLog Counts { get; }

    public void Ceiling(long upperBound)
    {
        if (upperBound < _ceiling)
            Log.Write(Step.Ceiling, Math.Max(0, _ceiling = upperBound));
    }

    /// <summary>
    /// The next clauses of the encoder are what a table forbids. A unary table's costs are the proof's own, and need none.
    /// </summary>
    public void BeginForbidden(TableFunction table) => _source = _numbers.TryGetValue(table, out var number) ? (number, 0) : null;

    /// <summary>The next clauses of the encoder keep a table below a threshold. Returns when that is so.</summary>
    public ValueSet BeginLayer(TableFunction table, long threshold)
    {
        BeginForbidden(table);
        if (_source is not var (number, _))
            return Meanings.Where(table.Variables[0], a => table.CostOf([a]) < threshold);
        Log.Write(Step.Layer, number, threshold);
        _source = (number, _layers[table] = _layers.GetValueOrDefault(table) + 1);
        return new(Meanings.NewVariable(2), [1]);
    }

    /// <summary>A clause of the encoder, without its selector.</summary>
    public void FromTable(params ReadOnlySpan<Literal> clause)
    {
        if (_source is not var (table, layer))
            return;
        Log.Write(Step.Table, table, layer);
        Meanings.Write(Log, clause);
    }

    /// <summary>Returns the clause's number.</summary>
    public long Derive(ReadOnlySpan<Literal> clause, ValueSet? more = null)
    {
        Log.Write(Step.Clause);
        Meanings.Write(Log, clause, more);
        return _derived++;
    }

    public void Forget(long number) => Log.Write(Step.Forget, number);

    /// <summary>
    /// A core is derived at once, since the clauses behind it may be deleted before it is used. Only the last one is kept.
    /// </summary>
    public void DeriveCore(ReadOnlySpan<Literal> clause)
    {
        var number = Derive(clause);
        if (_core is { } last)
            Forget(last);
        _core = number;
    }

    /// <summary>
    /// Derives what reasoners have removed at level zero. The cost limit is one, and its removals need not follow from later costs.
    /// </summary>
    public void DeriveRemovals(Implications trail)
    {
        for (; _stepsLogged < trail.Count && trail.Steps[_stepsLogged] is { Level: 0 } step; _stepsLogged++)
            if (step.Cause < Cause.Assumption)
                Derive([trail.Not(new(step.Variable, step.Values))]);
    }

    /// <summary>A learned clause, with its place in the solver if it can be deleted from there.</summary>
    public void Learn(ReadOnlySpan<Literal> clause, int place)
    {
        var number = Derive(clause);
        if (place >= 0)
            _learned[place] = number;
    }

    /// <summary>The clause at a place has moved to an earlier one or become binary; with null, it is deleted.</summary>
    public void Relocate(int place, int? moved)
    {
        if (!_learned.Remove(place, out var number))
            return;
        if (moved is null)
            Forget(number);
        else if (moved >= 0)
            _learned[moved.Value] = number;
    }
}
