using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// The exact algorithm of section 4 of the paper: saturate each variable in min-fill order and set its clauses aside.
/// The weight of the empty clause is then the optimum, and the clauses set aside give a solution, last variable first.
/// </summary>
internal sealed class ResolutionSearch(TableNetwork network, long memoryBudget, IBounds bounds, TextWriter? proof)
{
    public const string Name = "resolution";
    private const int WidestOrder = 1000;

    private readonly Weights _weights = new(network.Top);
    private readonly List<SignedClause>[] _buckets = Array.ConvertAll(network.Sizes, _ => new List<SignedClause>());
    private int[] _ranks = [];
    private long _bytes;

    /// <summary>The weight of the empty clause: a lower bound all along.</summary>
    public long Empty { get; private set; }

    /// <summary>An optimal assignment; null if the empty clause reaches the upper bound.</summary>
    /// <exception cref="InsufficientMemoryException">The clauses outgrew the budget.</exception>
    public int[]? Run()
    {
        var order = TreeDecomposition.MinFill(network.Neighbours, WidestOrder, bounds.Stop)?.Order
            ?? throw new InsufficientMemoryException();
        _ranks = TreeDecomposition.RanksIn(order);
        Simplify();
        foreach (var x in order.TakeWhile(_ => Empty < network.Top).Where(x => _buckets[x].Count > 0))
            Saturate(x);
        if (Empty >= network.Top)
            return null;

        var values = new int[order.Length];
        foreach (var x in order.Reverse())
        {
            while (!_buckets[x].TrueForAll(clause => clause.IsSatisfiedBy(values)))
                values[x]++;
        }

        return values;
    }

    private void Simplify()
    {
        var rules = new DerivedRules(network.Sizes, _weights, Log);
        void CheckRules() => Check(rules.Bytes, rules.Empty);
        foreach (var function in network.Functions)
        {
            var layout = new SignLayout(function.Variables, network.Sizes);
            foreach (var (values, weight) in SignedEncoding.Of(function, network))
            {
                if (!rules.TryAdd(values, weight))
                    File(SignedClause.Against(layout, values, weight));
                CheckRules();
            }
        }

        rules.EnforceArcConsistency(CheckRules);
        rules.EnforceDirectionalConsistency(_ranks, CheckRules);
        rules.EnforceNodeConsistency();
        Empty = _weights.Add(Empty, rules.Empty);
        Dictionary<int[], SignLayout> layouts = new(SequenceComparer.Instance);
        foreach (var (values, weight) in rules.Clauses)
        {
            var scope = Array.ConvertAll(values, value => value.Variable);
            File(SignedClause.Against(layouts.GetValueOrDefault(scope) ?? (layouts[scope] = new(scope, network.Sizes)), values, weight));
            Check(rules.Bytes, Empty);
        }
    }

    private void Saturate(int x)
    {
        var clauses = _buckets[x];
        var layout = new SignLayout(clauses.SelectMany(clause => clause.Variables).Distinct(), network.Sizes);
        var saturation = new Saturation(layout, x, _weights, File, (first, second) =>
            Log(proof is null ? "" : $"r {x} {Math.Min(first.Weight, second.Weight)} {first} {second}")
        );
        _buckets[x] = saturation.Run(clauses, () => Check(saturation.Bytes, Empty));
        _bytes += saturation.Bytes - clauses.Sum(clause => clause.Bytes);
    }

    /// <summary>Puts a clause with the first of its variables to be saturated.</summary>
    private void File(SignedClause clause)
    {
        var (variables, first) = (clause.Layout.Variables, -1);
        for (var i = 0; i < variables.Length; i++)
            if (clause.Has(i) && (first < 0 || _ranks[variables[i]] < _ranks[first]))
                first = variables[i];
        if (first < 0)
            Empty = _weights.Add(Empty, clause.Weight);
        else
            _buckets[first].Add(clause);
        _bytes += first < 0 ? 0 : clause.Bytes;
    }

    private void Log(string step)
    {
        bounds.Statistics.Add(Counter.Resolutions);
        proof?.WriteLine(step);
    }

    private void Check(long workingBytes, long empty)
    {
        bounds.Stop.ThrowIfCancellationRequested();

        // The last unit is held back, because bounds that meet would stop the solve before the proof is written.
        if (empty > bounds.LowerBound)
            bounds.RaiseLowerBound(Math.Min(empty, bounds.Cost - 1), Name);
        if (_bytes + workingBytes > memoryBudget)
            throw new InsufficientMemoryException();
    }
}
