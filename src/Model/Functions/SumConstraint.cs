using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>A coefficient that counts when the variables at some positions of a scope all take the given values.</summary>
internal sealed record Product(long Coefficient, int[] Positions, int[] Values);

/// <summary>
/// Compares a sum of weights and products with a bound, and costs <paramref name="price"/> if that fails, by however much. The weights,
/// the coefficients and the bound add up to at most <see cref="Limits.WeightSum"/>, signs aside.
/// </summary>
internal sealed class SumConstraint(int[] scope, long[][] weights, Product[] products, Comparator comparator, long bound, long price)
    : CostFunction(scope)
{
    // Up to here a table is as small as the sum, and preprocessing can work on it.
    private const int LargestTable = 16;

    /// <summary>The hard inequalities that the constraint implies, as far as they can be had without auxiliary variables.</summary>
    public IEnumerable<Knapsack> Inequalities =>
        price < Cost.Forbidden || products.Length > 0 || comparator == Comparator.NotEqual
            ? []
            : Sides.Select(side => new Knapsack(Variables, (i, a) => side.Sign * weights[i][a], side.Least));

    /// <summary>Each asks that the sum times a sign is at least some number. All must hold, or for an inequation one of them.</summary>
    private (int Sign, long Least)[] Sides =>
        comparator switch
        {
            Comparator.Equal => [(1, bound), (-1, -bound)],
            Comparator.NotEqual => [(1, bound + 1), (-1, 1 - bound)],
            Comparator.Less => [(-1, 1 - bound)],
            Comparator.LessOrEqual => [(-1, -bound)],
            Comparator.Greater => [(1, bound + 1)],
            _ => [(1, bound)],
        };

    /// <summary>The same costs as the kind of function that the engines do best with.</summary>
    public CostFunction Simplest()
    {
        var sizes = Array.ConvertAll(weights, row => row.Length);
        if (CostTable.Product(sizes) <= LargestTable)
            return new TableFunction(Variables, CostTable.Tabulate(sizes, CostOf));
        if (products.Length > 0 || Sides is not [var (sign, least)])
            return this;
        return OnlyBreach(sign, least) is { } tuple
            ? new TableFunction(Variables, CostTable.FromSortedRows(sizes, tuple, [price], 0))
            : Inequalities.FirstOrDefault() ?? (CostFunction)this;
    }

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        long sum = 0;
        for (var i = 0; i < tuple.Length; i++)
            sum += weights[i][tuple[i]];
        foreach (var (coefficient, positions, values) in products)
        {
            var holds = true;
            for (var i = 0; i < positions.Length && holds; i++)
                holds = tuple[positions[i]] == values[i];
            sum += holds ? coefficient : 0;
        }

        return Comparison.Gap(sum, comparator, bound) == 0 ? 0 : price;
    }

    internal override void Decompose(Decomposer into)
    {
        Term[] terms =
        [
            .. PricedSum.Terms(into, Variables, (i, a) => weights[i][a]),
            .. products.Select(p =>
                Term.Times(p.Coefficient, into.Conjunction(Array.ConvertAll(p.Positions, i => Variables[i]), p.Values))
            ),
        ];
        var isSoft = price < into.Top;
        var modes = (comparator == Comparator.NotEqual ? 2 : 1) + (isSoft ? 1 : 0);

        // A mode says which side must hold, and the last one of a soft constraint pays for none to.
        var mode = modes > 1 ? into.NewVariable(modes) : -1;
        if (isSoft)
            into.Add([mode], t => t[0] == modes - 1 ? price : 0);
        foreach (var (index, (sign, least)) in Sides.Index())
        {
            var signed = sign > 0 ? terms : Array.ConvertAll(terms, term => term.Negated());
            var (asked, lack) = (comparator == Comparator.NotEqual ? index : 0, Math.Max(0, least - into.Range(signed).Min));
            into.AtLeast(least, mode < 0 ? signed : [.. signed, into.Weigh(mode, chosen => chosen == asked ? 0 : lack)]);
        }
    }

    /// <summary>The one tuple that breaks the inequality, if it is a clause.</summary>
    private int[]? OnlyBreach(int sign, long least)
    {
        var tuple = Array.ConvertAll(weights, row => Array.IndexOf(row, sign > 0 ? row.Min() : row.Max()));
        var lack = least - weights.Select((row, i) => sign * row[tuple[i]]).Sum();
        for (var i = 0; i < tuple.Length; i++)
            for (var a = 0; a < weights[i].Length; a++)
                if (a != tuple[i] && sign * (weights[i][a] - weights[i][tuple[i]]) < lack)
                    return null;
        return lack > 0 ? tuple : null;
    }
}
