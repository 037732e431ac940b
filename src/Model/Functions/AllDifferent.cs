using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>
/// Prices each value by the number of variables that take it; <paramref name="price"/> is zero up to one and never falls. The
/// <paramref name="excepted"/> values are free.
/// </summary>
internal sealed class AllDifferent(int[] scope, Func<long, long> price, bool pricesPairs, HashSet<long>? excepted = null)
    : CostFunction(scope)
{
    private const int LargestClique = 40;

    public override long CostOf(ReadOnlySpan<int> tuple) =>
        Cost.Sum(tuple.ToArray().Where(IsPriced).CountBy(value => value).Select(group => price(group.Value)));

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
        foreach (var value in Enumerable.Range(0, values).Where(IsPriced))
            into.Price(PricedSum.Terms(into, Variables, PricedSum.Occurrences(value)), price);
    }

    private bool IsPriced(int value) => excepted?.Contains(value) is not true;

    private CostTable Diagonal(Decomposer into, int rows, int columns)
    {
        into.Spend(Math.Min(rows, columns));
        var table = new TableBuilder([rows, columns], 0);
        foreach (var value in Enumerable.Range(0, Math.Min(rows, columns)).Where(IsPriced))
            table.Add([value, value], price(2));
        return table.Build();
    }
}
