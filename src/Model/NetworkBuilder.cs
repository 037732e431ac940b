using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp;

/// <summary>Builds a <see cref="Network"/> from variables, cost tables and global functions.</summary>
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

    /// <summary>Adds a function given by code. It is called now, once for each tuple of value indexes, and not kept.</summary>
    /// <exception cref="LimitException">The scope has more tuples than a table may.</exception>
    public NetworkBuilder AddFunction(IReadOnlyList<int> scope, Func<IReadOnlyList<int>, long> cost, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(cost);
        var sizes = SizesOf(scope);
        if (CostTable.Product(sizes) > Limits.TableSize)
            throw new LimitException($"a function given by code has more tuples than the limit of {Limits.TableSize}");
        var table = CostTable.Tabulate(sizes, tuple => cost(tuple.ToArray()));
        return table.Min() < 0
            ? throw new ArgumentException("A cost is negative.", nameof(cost))
            : Add(new TableFunction([.. scope], table), name);
    }

    /// <summary>Adds a hard constraint given by code. It is called now, once for each tuple of value indexes, and not kept.</summary>
    /// <exception cref="LimitException">The scope has more tuples than a table may.</exception>
    public NetworkBuilder AddConstraint(IReadOnlyList<int> scope, Func<IReadOnlyList<int>, bool> isAllowed, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(isAllowed);
        return AddFunction(scope, tuple => isAllowed(tuple) ? 0 : Cost.Forbidden, name);
    }

    /// <summary>
    /// Compares the sum of each coefficient times its variable's value index with a bound. Failing costs <paramref name="cost"/>: once, or
    /// with <paramref name="perUnit"/> for each unit by which the sum misses. By default it is forbidden.
    /// </summary>
    /// <exception cref="LimitException">The weights and the bound add up past 10¹⁸, signs aside.</exception>
    public NetworkBuilder AddLinear(
        IReadOnlyList<int> scope,
        IReadOnlyList<long> coefficients,
        Comparator comparator,
        long bound,
        long cost = Cost.Forbidden,
        bool perUnit = false,
        string? name = null
    )
    {
        ArgumentNullException.ThrowIfNull(coefficients);
        if (coefficients.Count != SizesOf(scope).Length)
            throw new ArgumentException($"Expected {scope.Count} coefficients, found {coefficients.Count}.", nameof(coefficients));
        return AddWeightedSum(scope, (i, a) => long.CreateSaturating((Int128)coefficients[i] * a), comparator, bound, cost, perUnit, name);
    }

    /// <summary>As <see cref="AddLinear"/>, with any <paramref name="weight"/> for each position of the scope and value index.</summary>
    /// <exception cref="LimitException">The weights and the bound add up past 10¹⁸, signs aside.</exception>
    public NetworkBuilder AddWeightedSum(
        IReadOnlyList<int> scope,
        Func<int, int, long> weight,
        Comparator comparator,
        long bound,
        long cost = Cost.Forbidden,
        bool perUnit = false,
        string? name = null
    )
    {
        ArgumentNullException.ThrowIfNull(weight);
        ArgumentOutOfRangeException.ThrowIfNegative(cost);
        if (!Enum.IsDefined(comparator))
            throw new ArgumentOutOfRangeException(nameof(comparator));
        long[][] weights = [.. SizesOf(scope).Select((size, i) => Enumerable.Range(0, size).Select(a => weight(i, a)).ToArray())];
        return Add(Globals.Sum([.. scope], weights, comparator, bound, cost, perUnit), name);
    }

    /// <summary>Asks for different value indexes. Each variable that would have to change costs <paramref name="cost"/>.</summary>
    public NetworkBuilder AddAllDifferent(IReadOnlyList<int> scope, long cost = Cost.Forbidden, string? name = null) =>
        Add(Globals.AllDifferent(GlobalScope(scope, cost), cost), name);

    /// <summary>Bounds how often values occur in the scope. Each occurrence too few or too many costs <paramref name="cost"/>.</summary>
    public NetworkBuilder AddCardinality(
        IReadOnlyList<int> scope,
        IEnumerable<(int Value, int AtLeast, int AtMost)> bounds,
        long cost = Cost.Forbidden,
        string? name = null
    )
    {
        ArgumentNullException.ThrowIfNull(bounds);
        Cardinality[] counts = [.. bounds.Select(bound => new Cardinality(bound.Value, bound.AtLeast, bound.AtMost))];
        return Array.Exists(counts, count => count.Value < 0 || count.Low < 0 || count.Low > count.High)
            ? throw new ArgumentException("A bound needs a value index, and 0 <= AtLeast <= AtMost.", nameof(bounds))
            : Add(Globals.Cardinality(GlobalScope(scope, cost), counts, cost), name);
    }

    /// <summary>
    /// Asks that an automaton accepts the scope's values in order. Each variable that would have to change costs <paramref name="cost"/>.
    /// States are numbers from zero, and may have several transitions for one value.
    /// </summary>
    public NetworkBuilder AddAutomaton(
        IReadOnlyList<int> scope,
        int start,
        IEnumerable<int> accepting,
        IEnumerable<(int From, int Value, int To)> transitions,
        long cost = Cost.Forbidden,
        string? name = null
    )
    {
        ArgumentNullException.ThrowIfNull(accepting);
        ArgumentNullException.ThrowIfNull(transitions);
        long[] ends = [.. accepting.Select(state => (long)state)];
        Transition[] moves = [.. transitions.Select(move => new Transition(move.From, move.Value, move.To, 0))];
        return start < 0 || Array.Exists(ends, end => end < 0) || Array.Exists(moves, move => (move.From | move.Symbol | move.To) < 0)
            ? throw new ArgumentException("A state or a value is negative.", nameof(transitions))
            : Add(Globals.Automaton(GlobalScope(scope, cost), start, ends, moves, cost), name);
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

    private NetworkBuilder Add(CostFunction function, string? name)
    {
        function.Name = name;
        return Add(function);
    }

    private int[] GlobalScope(IReadOnlyList<int> scope, long cost)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(cost);
        return SizesOf(scope).Length > 0 ? [.. scope] : throw new ArgumentException("The scope is empty.", nameof(scope));
    }

    private int[] SizesOf(IReadOnlyList<int> scope)
    {
        ArgumentNullException.ThrowIfNull(scope);
        if (scope.Any(x => x < 0 || x >= _variables.Count) || scope.Distinct().Count() != scope.Count)
            throw new ArgumentException("A scope lists distinct variables that were added before.", nameof(scope));
        return [.. scope.Select(_variables.SizeOf)];
    }
}
