using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

internal readonly record struct TerminalRule(long Symbol, long Value, long Cost);

internal readonly record struct BinaryRule(long Symbol, long Left, long Right, long Cost);

/// <summary>
/// The cheapest derivation in a grammar in Chomsky normal form, where a value may be changed at <paramref name="substitution"/>.
/// </summary>
internal sealed class Grammar(int[] scope, long start, TerminalRule[] terminals, BinaryRule[] rules, long substitution)
    : CostFunction(scope)
{
    private readonly ILookup<long, TerminalRule> _terminalsOf = terminals.ToLookup(rule => rule.Symbol);
    private readonly ILookup<long, BinaryRule> _rulesOf = rules.ToLookup(rule => rule.Symbol);

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        Dictionary<Cell, long> chart = [];
        foreach (var cell in Cells())
        {
            chart[cell] =
                cell.Length == 1
                    ? Emit(cell.Symbol, tuple[cell.First])
                    : Splits(cell, chart)
                        .Select(s => Cost.Add(s.Cost, Cost.Add(chart[s.Left], chart[s.Right])))
                        .DefaultIfEmpty(Cost.Forbidden)
                        .Min();
        }

        return chart.GetValueOrDefault(Root, Cost.Forbidden);
    }

    /// <summary>A variable for each cell of the CYK chart: zero when the derivation skips it, else the rule and split it uses.</summary>
    internal override void Decompose(Decomposer into)
    {
        Dictionary<Cell, int> chart = [];
        foreach (var cell in Cells())
        {
            if (cell.Length == 1)
            {
                chart[cell] = into.NewVariable(2);
                into.Add([chart[cell], Variables[cell.First]], t => t[0] == 0 ? 0 : Emit(cell.Symbol, t[1]));
                continue;
            }

            var splits = Splits(cell, chart).ToArray();
            if (splits.Length == 0)
                continue;
            var choice = chart[cell] = into.NewVariable(splits.Length + 1);
            into.Add([choice], t => t[0] == 0 ? 0 : splits[t[0] - 1].Cost);
            into.Spend(2 * splits.Length);
            foreach (
                var uses in splits.SelectMany((s, i) => new[] { (Child: s.Left, i), (Child: s.Right, i) }).GroupBy(use => chart[use.Child])
            )
            {
                var table = new TableBuilder(into.SizesOf([choice, uses.Key]), 0);
                foreach (var use in uses)
                    table.Add([use.i + 1, 0], Cost.Forbidden);
                into.Add(new TableFunction([choice, uses.Key], table.Build()));
            }
        }

        into.Add(chart.TryGetValue(Root, out var root) ? [root] : [], t => t is [> 0] ? 0 : Cost.Forbidden);
    }

    private Cell Root => new(0, Variables.Length, start);

    private IEnumerable<Cell> Cells() =>
        from length in Enumerable.Range(1, Variables.Length)
        from first in Enumerable.Range(0, Variables.Length - length + 1)
        from symbol in length == 1 ? _terminalsOf.Select(g => g.Key) : _rulesOf.Select(g => g.Key)
        select new Cell(first, length, symbol);

    private IEnumerable<(Cell Left, Cell Right, long Cost)> Splits<T>(Cell cell, Dictionary<Cell, T> chart) =>
        from rule in _rulesOf[cell.Symbol]
        from length in Enumerable.Range(1, cell.Length - 1)
        let left = new Cell(cell.First, length, rule.Left)
        let right = new Cell(cell.First + length, cell.Length - length, rule.Right)
        where chart.ContainsKey(left) && chart.ContainsKey(right)
        select (left, right, rule.Cost);

    private long Emit(long symbol, int value) =>
        _terminalsOf[symbol].Min(rule => Cost.Add(rule.Cost, rule.Value == value ? 0 : substitution));

    private readonly record struct Cell(int First, int Length, long Symbol);
}
