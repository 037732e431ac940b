using System.Globalization;
using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Problems;

/// <summary>A radio link. Links of one domain share the array. A link with a present frequency has a mobility; 0 is none.</summary>
internal sealed record Link(long Id, long[] Frequencies, long? Present = null, int Mobility = 0);

/// <summary>Two links, by position, are exactly <paramref name="Distance"/> apart, or else further. Priority 0 is hard.</summary>
internal sealed record Separation(int First, int Second, bool IsExact, long Distance, int Priority = 0)
{
    public bool Holds(long first, long second) => IsExact ? Math.Abs(first - second) == Distance : Math.Abs(first - second) > Distance;
}

/// <summary>
/// A frequency assignment problem, with the price of breaking each priority and of moving each mobility. The network's functions
/// are the separations, then one for each link with a present frequency, then the order or the span.
/// </summary>
internal sealed class CelarProblem(
    List<Link> links,
    List<Separation> separations,
    PlanObjective objective,
    Dictionary<int, long> breakPrices,
    Dictionary<int, long> movePrices
) : Problem
{
    public IReadOnlyList<Link> Links => links;

    public IReadOnlyList<Separation> Separations => separations;

    public IReadOnlyDictionary<int, long> BreakPrices => breakPrices;

    public IReadOnlyDictionary<int, long> MovePrices => movePrices;

    public override PlanObjective Objective => objective;

    public override string VariableWord => "link";

    public override string ValueWord => "frequency";

    /// <exception cref="LimitException">The tables or the costs are past a stated limit.</exception>
    public Network ToNetwork(string name, CancellationToken stop = default)
    {
        var variables = new VariableList();
        Dictionary<long[], string[]> names = [];
        foreach (var (id, frequencies, _, _) in links)
        {
            if (!names.TryGetValue(frequencies, out var values))
                names[frequencies] = values = Array.ConvertAll(frequencies, f => f.ToString(CultureInfo.InvariantCulture));
            variables.Add(id.ToString(CultureInfo.InvariantCulture), values.Length, values, isInterval: false);
        }

        var (tables, pool, most) = (new SeparationTables(), new TablePool(), 0L);
        long Price(int level, Dictionary<int, long> prices)
        {
            if (level == 0 || objective != PlanObjective.Interference)
                return Cost.Forbidden;
            most = Cost.Add(most, prices[level]);
            return prices[level];
        }

        var numbers = separations.ConvertAll(s =>
            tables.Ask(links[s.First].Frequencies, links[s.Second].Frequencies, s, Price(s.Priority, breakPrices))
        );
        var made = tables.Make(stop);
        List<CostFunction> functions = [.. separations.Select((s, i) => new TableFunction([s.First, s.Second], made[numbers[i]]))];
        for (var x = 0; x < links.Count; x++)
        {
            if (links[x] is not { Present: { } present } link)
                continue;
            var price = Price(link.Mobility, movePrices);
            var costs = Array.ConvertAll(link.Frequencies, frequency => frequency == present ? 0 : price);
            functions.Add(new TableFunction([x], pool.Share([costs.Length], costs)));
        }

        if (objective != PlanObjective.Interference)
        {
            int[] all = [.. Enumerable.Range(0, links.Count)];
            long Frequency(int x, int value) => links[x].Frequencies[value];
            var band = names.Keys.SelectMany(frequencies => frequencies).ToHashSet();
            var isOrder = objective == PlanObjective.Order;
            functions.Add(isOrder ? new DistinctValues(all, Frequency) { Name = "order" } : new Maximum(all, Frequency) { Name = "span" });
            most = isOrder ? band.Count : band.Max();
        }

        return most < Cost.Forbidden - 1
            ? new(name, variables, functions, most + 1, new CostUnits()) { Problem = this }
            : throw new LimitException("the prices of all constraints and moves add up past 64 bits");
    }
}
