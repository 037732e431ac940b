using MucWcsp.Tables;

namespace MucWcsp;

/// <summary>Builds a <see cref="Network"/> from variables and cost tables.</summary>
/// <param name="name">The network's name.</param>
public sealed class NetworkBuilder(string name = "network")
{
    private readonly VariableList _variables = new();
    private readonly List<CostFunction> _functions = [];

    internal IReadOnlyList<Variable> Variables => _variables;

    /// <summary>Adds a variable with the values 0 to <paramref name="domainSize"/> − 1, and returns its index.</summary>
    public int AddVariable(int domainSize, string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(domainSize, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(domainSize, Limits.DomainSize);
        return Add(name, domainSize, null, isInterval: false);
    }

    /// <summary>Adds a variable with named values, and returns its index.</summary>
    public int AddNamedVariable(string name, IReadOnlyList<string> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentOutOfRangeException.ThrowIfZero(values.Count);
        return Add(name, values.Count, [.. values], isInterval: false);
    }

    /// <summary>Adds a table with one cost for each tuple, the last variable of the scope changing fastest.</summary>
    public NetworkBuilder AddTable(IReadOnlyList<int> scope, IReadOnlyList<long> costs, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(costs);
        var sizes = SizesOf(scope);
        if (CostTable.Product(sizes) != costs.Count)
            throw new ArgumentException($"Expected {CostTable.Product(sizes)} costs, found {costs.Count}.", nameof(costs));
        if (costs.Any(cost => cost < 0))
            throw new ArgumentException("A cost is negative.", nameof(costs));
        return Add(new TableFunction([.. scope], CostTable.FromDense(sizes, [.. costs])) { Name = name });
    }

    /// <summary>Adds a table in which every tuple that is not listed has the default cost.</summary>
    public NetworkBuilder AddSparseTable(
        IReadOnlyList<int> scope,
        long defaultCost,
        IEnumerable<(int[] Tuple, long Cost)> tuples,
        string? name = null
    )
    {
        ArgumentNullException.ThrowIfNull(tuples);
        ArgumentOutOfRangeException.ThrowIfNegative(defaultCost);
        var sizes = SizesOf(scope);
        var table = new TableBuilder(sizes, defaultCost);
        foreach (var (tuple, cost) in tuples)
        {
            if (tuple.Length != sizes.Length || tuple.Where((value, i) => value < 0 || value >= sizes[i]).Any())
                throw new ArgumentException($"The tuple ({string.Join(", ", tuple)}) does not fit the scope.", nameof(tuples));
            if (cost < 0)
                throw new ArgumentException("A cost is negative.", nameof(tuples));
            table.Add(tuple, cost);
        }

        return Add(new TableFunction([.. scope], table.Build()) { Name = name });
    }

    /// <summary>The network of all that was added. Its solutions cost less than <paramref name="upperBound"/>.</summary>
    public Network Build(long upperBound = Cost.Forbidden)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(upperBound);
        return Build(upperBound, new CostUnits());
    }

    internal Network Build(long upperBound, CostUnits units) => new(name, _variables.Copy(), [.. _functions], upperBound, units);

    internal int Add(string? name, int domainSize, string[]? valueNames, bool isInterval)
    {
        _variables.Add(name, domainSize, valueNames, isInterval);
        return _variables.Count - 1;
    }

    internal NetworkBuilder Add(CostFunction function)
    {
        _functions.Add(function);
        return this;
    }

    private int[] SizesOf(IReadOnlyList<int> scope)
    {
        ArgumentNullException.ThrowIfNull(scope);
        if (scope.Any(x => x < 0 || x >= _variables.Count) || scope.Distinct().Count() != scope.Count)
            throw new ArgumentException("A scope lists distinct variables that were added before.", nameof(scope));
        return [.. scope.Select(_variables.SizeOf)];
    }
}
