using MucWcsp.Tables;

namespace MucWcsp.Decomposition;

/// <summary>
/// Collects the pieces of cost functions: tables, linear constraints and linear costs, over the network's variables
/// and auxiliary ones after them. CP-SAT takes the pieces as they are; <see cref="Tabulator"/> makes tables of all.
/// </summary>
internal sealed class Decomposer(IEnumerable<int> sizes, long top, CancellationToken stop = default)
{
    private Dictionary<int[], int>? _conjunctions;
    private long _tuples;

    public List<int> Sizes { get; } = [.. sizes];

    public long Top { get; } = top;

    public CancellationToken Stop { get; } = stop;

    public List<TableFunction> Tables { get; } = [];

    public List<Linear> Linears { get; } = [];

    /// <summary>Variables that cost their value.</summary>
    public List<int> Penalties { get; } = [];

    public static Decomposer Of(Network network, long top, CancellationToken stop = default)
    {
        var pieces = new Decomposer(network.Sizes, top, stop);
        foreach (var function in network.Functions)
            function.Decompose(pieces);
        return pieces;
    }

    public int NewVariable(long size)
    {
        if (size > Limits.IntervalSize)
            throw new LimitException($"a sum ranges over more than {Limits.IntervalSize} values");
        Spend(1);
        Sizes.Add((int)Math.Max(1, size));
        return Sizes.Count - 1;
    }

    public void Add(TableFunction table) => Tables.Add(table);

    public void Add(int[] scope, TupleCost cost)
    {
        var sizes = SizesOf(scope);
        Spend(CostTable.Product(sizes));
        Add(new TableFunction(scope, CostTable.Tabulate(sizes, cost)));
    }

    /// <summary>Tabulates the cost only if <paramref name="shared"/> has no table for <paramref name="key"/> yet.</summary>
    public void Add(int[] scope, TupleCost cost, Dictionary<int[], CostTable> shared, int[] key)
    {
        if (shared.TryGetValue(key, out var table))
        {
            Spend(1);
            Add(new TableFunction(scope, table));
            return;
        }

        Add(scope, cost);
        shared[key] = Tables[^1].Table;
    }

    /// <summary>A Boolean that is 1 exactly when the variables take the values. All who ask for the same get the same one.</summary>
    public int Conjunction(int[] variables, int[] values)
    {
        int[] key = [.. variables, .. values];
        if ((_conjunctions ??= new(SequenceComparer.Instance)).TryGetValue(key, out var holds))
            return holds;
        _conjunctions[key] = holds = NewVariable(2);
        foreach (var (x, value) in variables.Zip(values))
            Add([holds, x], t => t[0] == 0 || t[1] == value ? 0 : Cost.Forbidden);
        int[] scope = [.. variables, holds];
        Add(new TableFunction(scope, CostTable.FromSortedRows(SizesOf(scope), [.. values, 0], [Cost.Forbidden], 0)));
        return holds;
    }

    public void AtLeast(long bound, params Term[] terms) => Add(new Linear(terms, bound, IsEquality: false));

    public void Exactly(long bound, params Term[] terms) => Add(new Linear(terms, bound, IsEquality: true));

    /// <summary>A term that is <paramref name="weight"/> when the variable takes <paramref name="value"/>, else zero.</summary>
    public Term When(int variable, long value, long weight = 1) => Weigh(variable, a => a == value ? weight : 0);

    public Term Weigh(int variable, Func<int, long> weight)
    {
        Spend(Sizes[variable]);
        var weights = new long[Sizes[variable]];
        for (var a = 0; a < weights.Length; a++)
            weights[a] = weight(a);
        return Term.Weighted(variable, weights);
    }

    public (long Min, long Max) Range(IEnumerable<Term> terms) =>
        terms
            .Select(term => term.Range(Sizes[term.Variable]))
            .Aggregate((Min: 0L, Max: 0L), (sum, r) => (sum.Min + r.Min, sum.Max + r.Max));

    /// <summary>Charges <paramref name="price"/> of a sum, through a variable over the sums that are not forbidden.</summary>
    public void Price(Term[] terms, Func<long, long> price)
    {
        var (least, most) = Range(terms);
        Spend(most - least);
        var (low, high) = (least, most);
        while (low < high && price(low) >= Top)
            low++;
        while (high > low && price(high) >= Top)
            high--;
        var isFree = true;
        for (var sum = low; sum <= high && isFree; sum++)
            isFree = price(sum) == 0;
        if (isFree && low < high)
        {
            if (low > least)
                AtLeast(low, terms);
            if (high < most)
                AtLeast(-high, Array.ConvertAll(terms, term => term.Negated()));
            return;
        }

        var total = NewVariable(high - low + 1);
        Exactly(low, [.. terms, Term.Times(-1, total)]);
        Add([total], t => price(low + t[0]));
    }

    public int[] SizesOf(int[] scope) => Array.ConvertAll(scope, x => Sizes[x]);

    /// <summary>Counts tuples against the stated limit before they are made.</summary>
    public void Spend(long tuples)
    {
        Stop.ThrowIfCancellationRequested();
        _tuples = Cost.Add(_tuples, tuples);
        if (_tuples > Limits.DecompositionTuples)
            throw new LimitException($"the global functions decompose into more than {Limits.DecompositionTuples} tuples");
    }

    private void Add(Linear linear)
    {
        Spend(linear.Terms.Length);
        Linears.Add(linear);
    }
}
