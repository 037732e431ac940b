using System.Numerics;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>The steps that add linear constraints.</summary>
internal sealed class Linears<T>(Costs<T> costs, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;

    /// <summary>Adds a constraint that follows from a sum of multiples of others, divided and rounded down.</summary>
    public void Combine()
    {
        var premises = reader.List(() => (Function: costs.Present(reader.Index(costs.Functions.Count)), Times: reader.Natural()));
        var (divisor, capacity, (scope, weights)) = (reader.Natural(), (long)reader.Signed(), Terms());
        Require(divisor > 0 && premises.All(premise => premise.Function.Table is null), "it needs linear constraints and a divisor");
        var conclusion = new Function(scope, null, weights, capacity);

        // The premises bound the sum of these differences plus the divisor times the conclusion's load.
        Dictionary<int, BigInteger[]> differences = [];
        foreach (var (function, times) in premises.Append((conclusion, -divisor)))
        {
            foreach (var (i, x) in function.Scope.Index())
            {
                differences.TryAdd(x, new BigInteger[_domains.Sizes[x]]);
                foreach (var a in _domains.Live(x))
                    differences[x][a] += (BigInteger)times * function.Weights[i][a];
            }
        }

        var room = premises.Aggregate(BigInteger.Zero, (sum, premise) => sum + ((BigInteger)premise.Times * premise.Function.Capacity));
        foreach (var (x, row) in differences)
            room -= _domains.List(x).Select(a => row[a]).DefaultIfEmpty().Min();
        Require(room < divisor * (capacity + BigInteger.One), "the constraint does not follow");
        costs.AddFunction(conclusion);
    }

    /// <summary>
    /// Adds a variable for a sum of weights, and two constraints: that it is at most that sum, and that it is at least that.
    /// </summary>
    public void Sum()
    {
        var (scope, weights) = Terms();
        var most = weights.Sum(row => row.Max());
        Require(most < Limits.DomainSize && weights.All(row => row.Min() >= 0), "a weight is negative, or the sum too large");
        int[] both = [.. scope, costs.AddVariable((int)most + 1)];
        long[] own = [.. Enumerable.Range(0, (int)most + 1).Select(value => (long)value)];
        static long[] Negated(long[] row) => Array.ConvertAll(row, weight => -weight);
        costs.AddFunction(new(both, null, [.. weights.Select(Negated), own], 0));
        costs.AddFunction(new(both, null, [.. weights, Negated(own)], 0));
    }

    private (int[] Scope, long[][] Weights) Terms()
    {
        var scope = reader.List(() => reader.Index(_domains.Sizes.Count));
        return (scope, Array.ConvertAll(scope, x => Enumerable.Range(0, _domains.Sizes[x]).Select(_ => (long)reader.Signed()).ToArray()));
    }
}
