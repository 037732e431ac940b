using MucWcsp.Tables;

namespace MucWcsp.Layering;

/// <summary>
/// The tuples of a table grouped by cost, cheapest first. Tuples that reach the upper bound are in no layer. The
/// default cost is a layer only if some tuple has it, and listed tuples of that cost join it.
/// </summary>
internal sealed class Layers
{
    private readonly CostTable _table;
    private readonly HardTable?[] _atMost;
    private readonly HardTable?[] _exactly;

    public Layers(CostTable table, long top)
    {
        HashSet<long> costs = table.HasDefault ? [table.Default] : [];

        // Most tables have only two costs, so the last two are not looked up again.
        long last = -1,
            before = -1;
        foreach (var cost in table.Costs)
        {
            if (cost == last || cost == before)
                continue;
            costs.Add(cost);
            (before, last) = (last, cost);
        }

        Forbids = costs.RemoveWhere(cost => cost >= top) > 0;
        (_table, Costs) = (table, [.. costs]);
        Array.Sort(Costs);
        (_atMost, _exactly) = (new HardTable?[Costs.Length], new HardTable?[Costs.Length]);
    }

    public long[] Costs { get; }

    public int Last => Costs.Length - 1;

    /// <summary>Whether some tuple is in no layer.</summary>
    public bool Forbids { get; }

    /// <summary>The layer of a tuple's cost; one past the last for a forbidden tuple.</summary>
    public int Of(long cost) => Array.BinarySearch(Costs, cost) is var layer and >= 0 ? layer : Costs.Length;

    public HardTable AtMost(int layer) => _atMost[layer] ??= new HardTable(_table, 0, Costs[layer]);

    public HardTable Exactly(int layer) => _exactly[layer] ??= new HardTable(_table, Costs[layer], Costs[layer]);
}
