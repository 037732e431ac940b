using System.Numerics;
using MucWcsp.Decomposition;

namespace MucWcsp.Tables;

/// <summary>
/// A linear constraint in the one form that the engines know, a resource: each value uses some of it, and the uses add up to at most the
/// capacity. Every variable has a value that uses nothing, and no sum of uses overflows.
/// </summary>
internal sealed class LinearConstraint : CostFunction
{
    private LinearConstraint(int[] scope, long[][] uses, long capacity)
        : base(scope) => (Uses, Capacity) = (uses, capacity);

    /// <summary>For each position, the use of each value.</summary>
    public long[][] Uses { get; }

    public long Capacity { get; }

    /// <summary>
    /// The constraint that some weights add up to at most <paramref name="limit"/>: null if that always holds, and a table if it depends on
    /// fewer than two variables. A variable may come more than once. Unless it <paramref name="rounds"/>, the unit stays as it is.
    /// </summary>
    /// <exception cref="LimitException">The sum does not fit 64 bits.</exception>
    public static CostFunction? AtMost(IEnumerable<(int Variable, long[] Weights)> terms, Int128 limit, bool rounds = true)
    {
        List<(int Variable, Int128[] Uses)> shifted = [];
        foreach (var group in terms.GroupBy(term => term.Variable))
        {
            var sums = new Int128[group.First().Weights.Length];
            foreach (var (_, weights) in group)
                for (var a = 0; a < sums.Length; a++)
                    sums[a] += weights[a];
            var least = sums.Min();
            limit -= least;
            if (sums.Max() > least)
                shifted.Add((group.Key, Array.ConvertAll(sums, sum => sum - least)));
        }

        if (limit < 0)
            return new TableFunction([], CostTable.FromDense([], [Cost.Forbidden]));
        var total = shifted.Aggregate(Int128.Zero, (sum, term) => sum + Int128.Min(limit + 1, term.Uses.Max()));
        if (total <= limit)
            return null;
        if (total >= long.MaxValue)
            throw new LimitException("the weights of a linear constraint add up past 64 bits");
        var uses = shifted.ConvertAll(term => Array.ConvertAll(term.Uses, use => (long)Int128.Min(limit + 1, use)));
        if (shifted is [var (x, _)])
            return new TableFunction(
                [x],
                CostTable.FromDense([uses[0].Length], Array.ConvertAll(uses[0], use => use > limit ? Cost.Forbidden : 0))
            );

        if (!rounds)
            return new LinearConstraint([.. shifted.Select(term => term.Variable)], [.. uses], (long)limit);
        var (units, capacity) = InUnits([.. uses.SelectMany(row => row).Where(use => use > 0).Distinct()], (long)limit);
        return new LinearConstraint(
            [.. shifted.Select(term => term.Variable)],
            [.. uses.Select(row => Array.ConvertAll(row, use => units.GetValueOrDefault(use)))],
            capacity
        );
    }

    /// <summary>The values of the only tuple that is forbidden, if this is a clause.</summary>
    public int[]? ForbiddenTuple()
    {
        var tuple = Array.ConvertAll(Uses, uses => Array.FindIndex(uses, use => use > 0));
        var (total, least) = (0L, long.MaxValue);
        foreach (var (uses, a) in Uses.Zip(tuple))
        {
            if (a < 0 || uses.AsSpan(a + 1).ContainsAnyExcept(0))
                return null;
            (total, least) = (total + uses[a], Math.Min(least, uses[a]));
        }

        return total > Capacity && total - least <= Capacity ? tuple : null;
    }

    public long LoadIn(ReadOnlySpan<int> assignment)
    {
        long load = 0;
        for (var i = 0; i < Uses.Length; i++)
            load += Uses[i][assignment[Variables[i]]];
        return load;
    }

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        long load = 0;
        for (var i = 0; i < tuple.Length; i++)
            load += Uses[i][tuple[i]];
        return load <= Capacity ? 0 : Cost.Forbidden;
    }

    internal override void Decompose(Decomposer into) =>
        into.AtLeast(-Capacity, [.. Variables.Select((x, i) => Term.Weighted(x, Uses[i]).Negated())]);

    /// <summary>
    /// Restates the uses in the largest unit that allows the same tuples, which tightens every relaxation. That is their common divisor, or
    /// the least use if all are so near multiples of it that the differences can never add up to matter, as with measured amounts.
    /// </summary>
    private static (Dictionary<long, long> Units, long Capacity) InUnits(long[] uses, long capacity)
    {
        var least = uses.Min();
        var rounded = uses.ToDictionary(use => use, use => (long)(((Int128)use + (least / 2)) / least));

        // Whatever fits has at most this many units. If that many always fit, the two constraints are the same.
        var most = rounded.Max(use => (long)((Int128)capacity * use.Value / use.Key));
        if (rounded.All(use => (Int128)most * use.Key <= (Int128)capacity * use.Value))
            return (rounded, most);
        var divisor = uses.Aggregate((a, b) => (long)BigInteger.GreatestCommonDivisor(a, b));
        return (uses.ToDictionary(use => use, use => use / divisor), capacity / divisor);
    }
}
