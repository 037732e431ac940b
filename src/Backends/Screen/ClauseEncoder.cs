using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Screen;

/// <summary>Puts hard tables and linear constraints into a learning solver, without any auxiliary variable.</summary>
internal sealed class ClauseEncoder(LearningSolver solver, int[] sizes)
{
    // A binary table with more boxes than this is propagated faster by bitsets than by clauses.
    private const int MostBoxesOfBinary = 8;

    private readonly Dictionary<HardTable, (ulong[]? Boxes, BitMatrix? Matrix)> _forms = [];
    private readonly List<Literal> _clause = [];
    private readonly List<Literal> _last = [];
    private LinearReasoner? _linears;
    private bool _hasSelector;

    public ValueLiterals Values { get; } = new(solver, sizes);

    public BinarySupports Supports { get; } = new(solver);

    /// <summary>Adds a constraint that holds while a Boolean selector is true; with −1, always.</summary>
    public void Add(LinearConstraint linear, int selector)
    {
        // Two watches do for a clause. A proof knows the constraint only as a sum.
        if (solver.Log is null && linear.ForbiddenTuple() is { } tuple)
        {
            solver.Backtrack(0);
            var clause = linear.Variables.Zip(tuple, Values.IsNot);
            solver.AddClause([.. selector < 0 ? clause : clause.Prepend(Literal.False(selector))]);
            return;
        }

        var terms = linear.Variables.SelectMany((x, i) => Values.Spread(x, linear.Uses[i])).Where(term => term.Numbers.Max() > 0);

        // A true selector uses up the room that would otherwise let everything fit.
        var room = selector < 0 ? 0 : linear.Uses.Sum(uses => uses.Max()) - linear.Capacity;
        (_linears ??= new(solver)).Add(selector < 0 ? terms : terms.Append((selector, [0, room])), linear.Capacity + room);
    }

    /// <summary>Adds a table for good. It holds while a Boolean selector is true; with −1, always.</summary>
    public void Add(int[] scope, HardTable table, int selector)
    {
        solver.Backtrack(0);
        if (AddClauses(scope, table, selector) is not { } matrix)
            return;
        var (x, y) = (Values.VariableOf(scope[0]), Values.VariableOf(scope[1]));
        LogSupports(x, y, matrix.Forward);
        LogSupports(y, x, matrix.Backward);
        Supports.Add(x, y, matrix, selector, isAssumed: false);
    }

    /// <summary>Adds the table as clauses, or else returns it as a matrix for <see cref="Supports"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitMatrix? AddClauses(int[] scope, HardTable table, int selector)
    {
        if (!_forms.TryGetValue(table, out var form))
            _forms[table] = form = FormOf(table, Array.TrueForAll(scope, Values.IsWhole));
        if (form.Matrix is not null)
            return form.Matrix;
        _clause.Clear();
        if (_hasSelector = selector >= 0)
            _clause.Add(Literal.False(selector));
        if (form.Boxes is not { } boxes)
        {
            AddRows(scope, table.Tuples, table.IsPositive, 0);
            return null;
        }

        var start = _clause.Count;
        for (var box = 0; box < boxes.Length; box += scope.Length)
        {
            for (var i = 0; i < scope.Length; i++)
                _clause.Add(new(Values.VariableOf(scope[i]), ~boxes[box + i]));
            Emit(start);
        }

        return null;
    }

    private (ulong[]?, BitMatrix?) FormOf(HardTable table, bool isWhole)
    {
        var count = CostTable.Product(table.Sizes);
        if (!isWhole || count > ForbiddenBoxes.LargestTable)
            return default;
        solver.Trail.Ticks += 200 + (6 * count);
        if (table.Sizes.Length != 2 || table.Sizes.Min() <= MostBoxesOfBinary)
            return (ForbiddenBoxes.Of(table), null);
        var matrix = ForbiddenBoxes.MatrixOf(table);
        return matrix.Forward.Distinct().Skip(MostBoxesOfBinary).Any() ? (null, matrix) : (ForbiddenBoxes.Of(table), null);
    }

    /// <summary>
    /// Walks the sorted rows under the prefix that the clause so far negates. Allowed rows say which values may come next, and forbidden
    /// ones which may not come last.
    /// </summary>
    private void AddRows(int[] scope, ReadOnlySpan<int> rows, bool areAllowed, int depth)
    {
        var (start, isLast) = (_clause.Count, depth == scope.Length - 1);
        _last.Clear();
        for (var row = 0; row < rows.Length && (areAllowed || isLast); row += scope.Length)
            Values.Allow(_last, scope[depth], rows[row + depth]);
        if (areAllowed)
        {
            _clause.AddRange(_last);
            Emit(start);
        }

        foreach (var forbidden in areAllowed ? [] : CollectionsMarshal.AsSpan(_last))
        {
            _clause.Add(solver.Trail.Not(forbidden));
            Emit(start);
        }

        for (int row = 0, end = 0; row < rows.Length && !isLast; row = end)
        {
            while (end < rows.Length && rows[end + depth] == rows[row + depth])
                end += scope.Length;
            _clause.Add(Values.IsNot(scope[depth], rows[row + depth]));
            AddRows(scope, rows[row..end], areAllowed, depth + 1);
            CollectionsMarshal.SetCount(_clause, start);
        }
    }

    /// <summary>A proof knows a matrix as a clause for each value: it is not taken, or one of its supports is.</summary>
    private void LogSupports(int x, int y, ulong[] supports)
    {
        for (var a = 0; solver.Log is { } log && a < supports.Length; a++)
            if (supports[a] != solver.Trail.Full[y])
                log.FromTable(new(x, ~(1UL << a)), new(y, supports[a]));
    }

    private void Emit(int keptLength)
    {
        solver.Log?.FromTable(CollectionsMarshal.AsSpan(_clause)[(_hasSelector ? 1 : 0)..]);
        solver.AddClause(CollectionsMarshal.AsSpan(_clause));
        CollectionsMarshal.SetCount(_clause, keptLength);
    }
}
