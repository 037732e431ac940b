using System.Globalization;
using System.Numerics;
using MucWcsp.Tables;
using Clause = System.Collections.Immutable.ImmutableSortedDictionary<int, System.Numerics.BigInteger>;

namespace MucWcsp.Proofs;

/// <summary>The checker's weighted signed clauses. A clause maps each of its variables to a sign, and is known by its text.</summary>
internal sealed class ClauseSet
{
    private const int LargestEnumerated = 1 << 16;

    private readonly Dictionary<string, long> _weights = [];
    private readonly TableNetwork _network;

    public ClauseSet(TableNetwork network, CancellationToken stop)
    {
        _network = network;
        foreach (var function in network.Functions)
        {
            stop.ThrowIfCancellationRequested();
            Encode(function);
        }
    }

    public long WeightOf(Clause clause) => _weights.GetValueOrDefault(Text(clause));

    public BigInteger Domain(int x) => (BigInteger.One << _network.Sizes[x]) - 1;

    /// <summary>The clause or one more literal. An empty sign adds nothing.</summary>
    public static Clause Or(Clause clause, int x, BigInteger sign) =>
        sign.IsZero ? clause : clause.SetItem(x, clause.GetValueOrDefault(x) | sign);

    public Clause Against(params IEnumerable<(int Variable, int Value)> values) =>
        values.Aggregate(Clause.Empty, (clause, v) => Or(clause, v.Variable, Domain(v.Variable) ^ (BigInteger.One << v.Value)));

    public void Add(Clause clause, long weight)
    {
        if (weight == 0 || clause.Any(literal => literal.Value == Domain(literal.Key)))
            return;
        var text = Text(clause);
        _weights[text] = Math.Min(_network.Top, Cost.Add(_weights.GetValueOrDefault(text), weight));
    }

    /// <summary>Takes a weight off a clause. Returns false if the clause is hard and so keeps its own.</summary>
    public bool Use(Clause clause, long weight)
    {
        var text = Text(clause);
        if (_weights[text] == _network.Top && weight < _network.Top)
            return false;
        if ((_weights[text] -= weight) == 0)
            _weights.Remove(text);
        return true;
    }

    public static string Text(Clause clause) =>
        string.Join(' ', clause.Select(l => $"{l.Key}:{l.Value.ToString("x", CultureInfo.InvariantCulture)}"));

    private void Encode(TableFunction function)
    {
        var (scope, table) = (function.Variables, function.Table);
        if (table.TupleCount <= LargestEnumerated)
        {
            var tuple = new int[scope.Length];
            do Add(Against(scope.Zip(tuple)), table.CostOf(tuple));
            while (CostTable.Advance(tuple, table.Sizes));
            return;
        }

        var (common, rows) = table.Exceptions(_network.Top);
        Branch(Clause.Empty, rows, 0);

        void Branch(Clause prefix, List<(int[] Tuple, long Cost)> listed, int i)
        {
            if (i == scope.Length || listed.Count == 0)
            {
                Add(prefix, listed.Count == 0 ? common : listed[0].Cost);
                return;
            }

            Add(Or(prefix, scope[i], listed.Aggregate(BigInteger.Zero, (sign, row) => sign | (BigInteger.One << row.Tuple[i]))), common);
            foreach (var group in listed.GroupBy(row => row.Tuple[i]))
                Branch(Or(prefix, scope[i], Domain(scope[i]) ^ (BigInteger.One << group.Key)), [.. group], i + 1);
        }
    }
}
