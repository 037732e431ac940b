using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>
/// Makes a smaller network with the same optimum, and maps its solutions back. This part keeps one function for
/// each scope and runs the rules to a fixpoint; the other parts hold the rules.
/// </summary>
internal sealed partial class Simplifier
{
    private const int LargestDenseTable = 1 << 14;

    private readonly int[] _sizes;
    private readonly long _top;
    private readonly long[][] _unary;
    private readonly HashSet<TableFunction>[] _functionsOn;
    private readonly Dictionary<int[], TableFunction> _byScope = new(SequenceComparer.Instance);
    private readonly Queue<int> _pending = [];
    private readonly bool[] _isPending;
    private readonly bool[] _isEliminated;
    private readonly int[] _kept;
    private readonly int[][] _values;
    private long _constant;

    /// <summary>Merges functions on one scope. With <paramref name="reduce"/>, also removes values and variables.</summary>
    public Simplifier(TableNetwork network, bool reduce, CancellationToken stop = default)
    {
        (_sizes, _top) = (network.Sizes, network.Top);
        _unary = Array.ConvertAll(_sizes, size => new long[size]);
        _functionsOn = Array.ConvertAll(_sizes, _ => new HashSet<TableFunction>());
        (_isPending, _isEliminated) = (new bool[_sizes.Length], new bool[_sizes.Length]);
        for (var x = 0; x < _sizes.Length; x++)
            Touch(x);
        foreach (var group in network.Functions.GroupBy(function => Sorted(function.Variables), SequenceComparer.Instance))
        {
            stop.ThrowIfCancellationRequested();
            Add(group.Key, [.. group]);
        }

        while (reduce && _constant < _top && _pending.TryDequeue(out var x))
        {
            stop.ThrowIfCancellationRequested();
            if (_functionsOn[x].Count > 0)
                RemoveDominatedValues(x);
            if (!TryEliminate(x))
                _isPending[x] = false;
        }

        _values = [.. Enumerable.Range(0, _sizes.Length).Select(x => reduce ? Alive(x) : [.. Enumerable.Range(0, _sizes[x])])];
        _kept = [.. Enumerable.Range(0, _sizes.Length).Where(x => !_isEliminated[x])];
        Network = _constant >= _top || _kept.Any(x => _values[x].Length == 0) ? new([], [Constant(Cost.Forbidden)], _top) : Compact();
    }

    public TableNetwork Network { get; }

    /// <summary>An assignment of the original network that costs no more than the given one of <see cref="Network"/>.</summary>
    public int[] Restore(int[] assignment)
    {
        var values = new int[_sizes.Length];
        for (var i = 0; i < _kept.Length; i++)
            values[_kept[i]] = _values[_kept[i]][assignment[i]];
        RestoreEliminated(values);
        return values;
    }

    private static TableFunction Constant(long cost) => new([], CostTable.FromDense([], [cost]));

    private static int[] Sorted(int[] scope)
    {
        int[] sorted = [.. scope];
        Array.Sort(sorted);
        return sorted;
    }

    private static bool CanExpand(TableFunction function) => function.Table.IsDense || function.Table.TupleCount <= LargestDenseTable;

    private int[] SizesOf(int[] scope) => Array.ConvertAll(scope, x => _sizes[x]);

    private int[] Alive(int x)
    {
        List<int> alive = [];
        for (var a = 0; a < _sizes[x]; a++)
            if (_unary[x][a] < _top)
                alive.Add(a);
        return [.. alive];
    }

    private TableFunction Unary(int x) => new([x], CostTable.FromDense([_sizes[x]], _unary[x]));

    private void Touch(int x)
    {
        if (!_isPending[x])
            _pending.Enqueue(x);
        _isPending[x] = true;
    }

    private void Add(TableFunction function) => Add(Sorted(function.Variables), [function]);

    private void Add(int[] scope, List<TableFunction> functions)
    {
        foreach (var x in scope)
            Touch(x);
        if (scope.Length <= 1)
        {
            var sum = TableAlgebra.Sum(scope, SizesOf(scope), scope.Length == 0 ? functions : [.. functions, Unary(scope[0])]);
            if (scope.Length == 0)
                _constant = Cost.Add(_constant, sum[0]);
            else
                _unary[scope[0]] = sum;
            return;
        }

        if (_byScope.TryGetValue(scope, out var present))
            functions.Add(present);
        var merged = functions[0];
        if (functions.Count > 1)
        {
            functions.ForEach(Remove);
            var sizes = SizesOf(scope);
            merged = functions.Exists(CanExpand)
                ? new TableFunction(scope, CostTable.FromDense(sizes, TableAlgebra.Sum(scope, sizes, functions)))
                : TableAlgebra.SumSparse(scope, sizes, functions);
        }

        _byScope[scope] = merged;
        foreach (var x in scope)
            _functionsOn[x].Add(merged);
    }

    private void Remove(TableFunction function)
    {
        foreach (var x in function.Variables)
            if (_functionsOn[x].Remove(function))
                Touch(x);
        var scope = Sorted(function.Variables);
        if (_byScope.GetValueOrDefault(scope) == function)
            _byScope.Remove(scope);
    }

    private TableNetwork Compact()
    {
        var index = new int[_sizes.Length];
        for (var i = 0; i < _kept.Length; i++)
            index[_kept[i]] = i;
        TableFunction Renumbered(TableFunction f) =>
            Array.TrueForAll(f.Variables, x => _values[x].Length == _sizes[x])
                ? new TableFunction(Array.ConvertAll(f.Variables, x => index[x]), f.Table)
                : TableAlgebra.Rewrite(f, Array.ConvertAll(f.Variables, x => (index[x], _values[x])));
        var functions = _kept
            .SelectMany(x => _functionsOn[x].Where(f => f.Variables[0] == x).Prepend(Unary(x)))
            .Select(Renumbered)
            .Where(f => f.Table.Costs.AsSpan().ContainsAnyExcept(0) || (f.Table.HasDefault && f.Table.Default > 0));
        return new TableNetwork(Array.ConvertAll(_kept, x => _values[x].Length), [Constant(_constant), .. functions], _top);
    }
}
