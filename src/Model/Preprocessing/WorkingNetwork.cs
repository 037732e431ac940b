using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>A network while it is simplified. It keeps one table for each scope, and a queue of the variables around each change.</summary>
internal sealed class WorkingNetwork
{
    private const int LargestDenseTable = 1 << 14;

    private readonly Dictionary<int[], TableFunction> _byScope = new(SequenceComparer.Instance);
    private readonly Queue<int> _pending = [];
    private readonly bool[] _isPending;

    public WorkingNetwork(TableNetwork network, ISimplifierLog? log, CancellationToken stop)
    {
        Log = log;
        (Sizes, Top, _isPending) = (network.Sizes, network.Top, new bool[network.Sizes.Length]);
        Unary = Array.ConvertAll(Sizes, size => new long[size]);
        FunctionsOn = Array.ConvertAll(Sizes, _ => new HashSet<TableFunction>());
        Resources = network.ResourceUses;
        for (var x = 0; x < Sizes.Length; x++)
            Touch(x);
        foreach (var group in network.Functions.GroupBy(function => Sorted(function.Variables), SequenceComparer.Instance))
        {
            stop.ThrowIfCancellationRequested();
            Add(group.Key, [.. group]);
        }
    }

    public int[] Sizes { get; }

    public long Top { get; }

    public ISimplifierLog? Log { get; }

    public long Constant { get; set; }

    /// <summary>A removed value costs the top or more.</summary>
    public long[][] Unary { get; }

    /// <summary>The tables of two or more variables.</summary>
    public HashSet<TableFunction>[] FunctionsOn { get; }

    public ResourceUse[][] Resources { get; }

    public static bool CanExpand(TableFunction function) => function.Table.IsDense || function.Table.TupleCount <= LargestDenseTable;

    public int[] SizesOf(int[] scope) => Array.ConvertAll(scope, x => Sizes[x]);

    public int[] Alive(int x)
    {
        var (alive, count) = (new int[Sizes[x]], 0);
        for (var a = 0; a < alive.Length; a++)
            if (Unary[x][a] < Top)
                alive[count++] = a;
        return count == alive.Length ? alive : alive[..count];
    }

    public TableFunction UnaryFunction(int x) => new([x], CostTable.FromDense([Sizes[x]], Unary[x]));

    public void Touch(int x)
    {
        if (!_isPending[x])
            _pending.Enqueue(x);
        _isPending[x] = true;
    }

    /// <summary>The variable is not queued again until it is <see cref="Release"/>d.</summary>
    public bool TryTake(out int x) => _pending.TryDequeue(out x);

    public void Release(int x) => _isPending[x] = false;

    public void Add(TableFunction function) => Add(Sorted(function.Variables), [function]);

    public void Remove(TableFunction function)
    {
        foreach (var x in function.Variables)
            if (FunctionsOn[x].Remove(function))
                Touch(x);
        var scope = Sorted(function.Variables);
        if (_byScope.GetValueOrDefault(scope) == function)
            _byScope.Remove(scope);
    }

    private static int[] Sorted(int[] scope)
    {
        if (scope.Length < 2 || (scope.Length == 2 && scope[0] < scope[1]))
            return scope;
        int[] sorted = [.. scope];
        Array.Sort(sorted);
        return sorted;
    }

    private void Add(int[] scope, List<TableFunction> functions)
    {
        foreach (var x in scope)
            Touch(x);
        if (scope.Length <= 1)
        {
            var sum = TableAlgebra.Sum(scope, SizesOf(scope), scope.Length == 0 ? functions : [.. functions, UnaryFunction(scope[0])]);
            for (var a = 0; Log is not null && scope.Length == 1 && a < sum.Length; a++)
                if (sum[a] >= Top && Unary[scope[0]][a] < Top)
                    Log.Remove(scope[0], a);
            if (scope.Length == 0)
                Constant = Cost.Add(Constant, sum[0]);
            else
                Unary[scope[0]] = sum;
            return;
        }

        if (_byScope.TryGetValue(scope, out var present))
        {
            functions.Add(present);
            Remove(present);
        }

        // A proof can only add up tables that can be listed in full.
        if (Log is not null && functions.Count > 1 && !functions.Exists(CanExpand))
        {
            functions.ForEach(function => Register(scope, function));
            return;
        }

        var merged =
            functions.Count == 1 ? functions[0]
            : functions.Exists(CanExpand)
                ? new(scope, CostTable.FromDense(SizesOf(scope), TableAlgebra.Sum(scope, SizesOf(scope), functions)))
            : TableAlgebra.SumSparse(scope, SizesOf(scope), functions);
        if (functions.Count > 1)
            Log?.Join(merged, functions);
        Register(scope, merged);
    }

    private void Register(int[] scope, TableFunction function)
    {
        _byScope[scope] = function;
        foreach (var x in scope)
            FunctionsOn[x].Add(function);
    }
}
