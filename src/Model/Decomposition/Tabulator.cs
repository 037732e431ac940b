using System.Numerics;
using MucWcsp.Tables;

namespace MucWcsp.Decomposition;

/// <summary>
/// Makes the engines' network from a decomposition. Linear constraints stay whole, or for resolution become chains of tables. A variable
/// with a large domain enters them as its bits, so that no pair of intervals is enumerated.
/// </summary>
internal sealed class Tabulator
{
    private const int LargestWholeDomain = 128;
    private const int LargestArity = 64;

    // A table lets preprocessing and the vectorised propagation at a short constraint.
    private const int LargestTabulatedPair = 1 << 14;

    // A short chain is arc consistent on an equation, which its two inequalities are not.
    private const int MostArcsOfEquation = 20_000;

    private readonly bool _keepsLinears;
    private readonly bool _rounds;
    private readonly List<CostFunction> _linears = [];
    private readonly Decomposer _pieces;
    private readonly int _variables;
    private readonly int[] _sizes;
    private readonly Dictionary<int, int[]> _bits = [];

    /// <summary>Takes over <paramref name="pieces"/>, whose first <paramref name="variables"/> variables are the network's.</summary>
    private Tabulator(Decomposer pieces, int variables, bool keepsLinears, bool rounds = true)
    {
        (_pieces, _variables, _keepsLinears, _rounds) = (pieces, variables, keepsLinears, rounds);
        _sizes = [.. pieces.Sizes.Take(variables)];
        var longTables = pieces.Tables.FindAll(table => table.Variables.Length > LargestArity);
        pieces.Tables.RemoveAll(table => table.Variables.Length > LargestArity);
        foreach (var table in longTables)
            if (!(keepsLinears && rounds && TryAddClause(table)))
                AddTrie(table);

        var isEnumerated = new bool[pieces.Sizes.Count];
        foreach (var table in pieces.Tables)
            foreach (var x in table.Variables)
                isEnumerated[x] = true;
        foreach (var term in pieces.Linears.SelectMany(linear => linear.Terms))
            isEnumerated[term.Variable] |= term.Weights is not null;

        foreach (var term in pieces.Penalties.SelectMany(x => Split(Term.Times(1, x))))
            pieces.Add([term.Variable], t => term.Of(t[0]));
        foreach (var linear in pieces.Linears)
            Add(linear with { Terms = [.. linear.Terms.SelectMany(Split)] });
        foreach (var (x, bits) in _bits)
        {
            if (isEnumerated[x])
                for (var j = 0; j < bits.Length; j++)
                    Channel(x, bits[j], j);
            else
                Add(new Linear([.. Split(Term.Times(-1, x))], 1 - pieces.Sizes[x], IsEquality: false));
        }

        // What is left of such a variable is its bits, or nothing that any function reads.
        for (var x = 0; x < isEnumerated.Length; x++)
            if (!isEnumerated[x] && pieces.Sizes[x] > LargestWholeDomain)
                pieces.Sizes[x] = 1;
        Network = new TableNetwork([.. pieces.Sizes], [.. pieces.Tables], pieces.Top, [.. _linears]);
    }

    public TableNetwork Network { get; }

    public static Tabulator Of(Network network, long top, CancellationToken stop = default) =>
        new(Decomposer.Of(network, top, stop), network.Variables.Count, keepsLinears: true);

    /// <summary>Linear constraints keep their units. Proofs of format 2 start from this network, so it must never change.</summary>
    public static Tabulator Unrounded(Network network, long top, CancellationToken stop = default) =>
        new(Decomposer.Of(network, top, stop), network.Variables.Count, keepsLinears: true, rounds: false);

    /// <summary>Nothing but tables. Proofs of format 1 refer to these, so they must never change.</summary>
    public static Tabulator TablesOnly(Network network, long top, CancellationToken stop = default) =>
        new(Decomposer.Of(network, top, stop), network.Variables.Count, keepsLinears: false);

    /// <summary>Whether a term's variable enters as its bits.</summary>
    public static bool IsSplit(Decomposer pieces, Term term) => term.Weights is null && pieces.Sizes[term.Variable] > LargestWholeDomain;

    /// <summary>The original variables' values in an assignment of <see cref="Network"/>.</summary>
    public int[] Restore(int[] assignment)
    {
        // In a forbidden assignment, which a greedy one can be, the bits may spell a number past the domain.
        var values = assignment[.._variables];
        foreach (var (x, bits) in _bits)
            if (x < _variables)
                values[x] = Math.Min(_sizes[x] - 1, bits.Select((bit, j) => assignment[bit] << j).Sum());
        return values;
    }

    /// <summary>Values of the original variables in <see cref="Network"/>. A negative one stays open, as do auxiliary variables.</summary>
    public int[] Project(int[] values)
    {
        var projected = new int[Network.Sizes.Length];
        for (var x = 0; x < projected.Length; x++)
            projected[x] = x < _variables && values[x] < Network.Sizes[x] ? values[x] : -1;
        foreach (var (x, bits) in _bits.Where(pair => pair.Key < _variables && values[pair.Key] >= 0))
            for (var j = 0; j < bits.Length; j++)
                projected[bits[j]] = (values[x] >> j) & 1;
        return projected;
    }

    private void Add(Linear linear)
    {
        if (!_keepsLinears)
        {
            SumChains.Add(_pieces, linear);
        }
        else if (!linear.IsEquality || !SumChains.TryAdd(_pieces, linear, MostArcsOfEquation))
        {
            AddAtMost(linear.Terms.Select(term => term.Negated()), -(Int128)linear.Bound);
            if (linear.IsEquality)
                AddAtMost(linear.Terms, linear.Bound);
        }
    }

    private void AddAtMost(IEnumerable<Term> terms, Int128 limit)
    {
        var function = LinearConstraint.AtMost(
            terms.Select(term => (term.Variable, term.Weights ?? _pieces.Weigh(term.Variable, a => term.Of(a)).Weights!)),
            limit,
            _rounds
        );
        if (function is TableFunction table)
            _pieces.Add(table);
        else if (function is { Variables.Length: 2 } && CostTable.Product(_pieces.SizesOf(function.Variables)) <= LargestTabulatedPair)
            _pieces.Add(function.Variables, function.CostOf);
        else if (function is not null)
            _linears.Add(function);
    }

    private IEnumerable<Term> Split(Term term)
    {
        var size = _pieces.Sizes[term.Variable];
        if (!IsSplit(_pieces, term))
            return [term];
        if (!_bits.TryGetValue(term.Variable, out var bits))
            _bits[term.Variable] = bits = [
                .. Enumerable.Range(0, 1 + BitOperations.Log2((uint)size - 1)).Select(_ => _pieces.NewVariable(2)),
            ];
        return bits.Select((bit, j) => Term.Times(term.Coefficient << j, bit));
    }

    private void Channel(int x, int bit, int j) => _pieces.Add([x, bit], t => ((t[0] >> j) & 1) == t[1] ? 0 : Cost.Forbidden);

    /// <summary>A long table that charges one tuple, as a linear constraint. A new variable pays if the tuple is not forbidden.</summary>
    private bool TryAddClause(TableFunction function)
    {
        if (function.Table is not { Default: 0, Costs: [var cost] } table)
            return false;
        var tuple = new int[table.Arity];
        table.CopyRow(0, tuple);
        var literals = function.Variables.Zip(tuple).ToList();
        if (cost < _pieces.Top)
        {
            literals.Add((_pieces.NewVariable(2), 0));
            _pieces.Add([literals[^1].First], t => t[0] * cost);
        }

        _pieces.AtLeast(1 - literals.Count, [.. literals.Select(literal => _pieces.When(literal.First, literal.Second, -1))]);
        return true;
    }

    /// <summary>A long sparse table as the automaton of its rows' prefixes: the state is the first row that still matches.</summary>
    private void AddTrie(TableFunction function)
    {
        const long Unlisted = -1;
        var table = function.Table;
        var rows = new int[table.Costs.Length][];
        var commonPrefix = new int[rows.Length];
        for (var row = 0; row < rows.Length; row++)
        {
            table.CopyRow(row, rows[row] = new int[table.Arity]);
            if (row > 0)
                commonPrefix[row] = rows[row].AsSpan().CommonPrefixLength(rows[row - 1]);
        }

        Chain.Add(
            _pieces,
            function.Variables,
            rows.Length == 0 ? Unlisted : 0,
            (i, first, value, moves) =>
            {
                var row = first;
                while (row != Unlisted && rows[row][i] != value)
                    row = row + 1 < rows.Length && commonPrefix[row + 1] >= i ? row + 1 : Unlisted;
                moves.Add((row, 0));
            },
            row => row == Unlisted ? table.Default : table.Costs[row]
        );
    }
}
