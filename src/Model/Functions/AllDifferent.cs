using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>
/// Prices each value by the number of variables that take it; <paramref name="price"/> is zero up to one and never falls.
/// </summary>
internal sealed class AllDifferent(int[] scope, Func<long, long> price, bool pricesPairs) : CostFunction(scope)
{
    private const int LargestClique = 40;

    public override long CostOf(ReadOnlySpan<int> tuple) =>
        Cost.Sum(tuple.ToArray().CountBy(value => value).Select(group => price(group.Value)));

    internal override void Decompose(Decomposer into)
    {
        // Binary tables propagate better than counters, where they say the same.
        if ((pricesPairs || price(2) >= into.Top) && Variables.Length <= LargestClique)
        {
            Dictionary<(int, int), CostTable> tables = [];
            for (var i = 0; i < Variables.Length; i++)
            {
                foreach (var y in Variables[(i + 1)..])
                {
                    var sizes = (into.Sizes[Variables[i]], into.Sizes[y]);
                    if (!tables.TryGetValue(sizes, out var table))
                        tables[sizes] = table = Diagonal(into, sizes.Item1, sizes.Item2);
                    into.Add(new TableFunction([Variables[i], y], table));
                }
            }

            return;
        }

        var values = Variables.Length == 0 ? 0 : into.SizesOf(Variables).Max();
        for (var value = 0; value < values; value++)
            into.Price(PricedSum.Terms(into, Variables, PricedSum.Occurrences(value)), price);
    }

    private CostTable Diagonal(Decomposer into, int rows, int columns)
    {
        into.Spend(Math.Min(rows, columns));
        var table = new TableBuilder([rows, columns], 0);
        for (var value = 0; value < Math.Min(rows, columns); value++)
            table.Add([value, value], price(2));
        return table.Build();
    }
}
