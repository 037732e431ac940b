using MucWcsp.Functions;
using MucWcsp.Mucs;

namespace MucWcsp.Explanations;

/// <summary>
/// A full knapsack has a MUC of hundreds of unary caps, and a search for each would take long. But most are loose: their variable is
/// in nothing else than the knapsack. Lifting one then only frees some room, so if one is needed, so is each that frees as much.
/// </summary>
internal static class LooseCaps
{
    /// <summary>The loose caps of an unsatisfiable set, by the room that they free, the least first.</summary>
    public static List<CostCap> Of(Network network, List<CostCap> caps)
    {
        if (caps.Select(cap => network.Functions[cap.Function]).OfType<Knapsack>().MaxBy(f => f.Variables.Length) is not { } knapsack)
            return [];
        var others = caps.Where(cap => network.Functions[cap.Function] != knapsack)
            .SelectMany(cap => network.Functions[cap.Function].Variables.Select(x => (Variable: x, Cap: cap)))
            .ToLookup(use => use.Variable, use => use.Cap);
        List<(CostCap Cap, long Room)> loose = [];
        foreach (var (i, x) in knapsack.Variables.Index())
        {
            if (others[x].ToList() is not [var cap] || network.Functions[cap.Function] is not { Variables.Length: 1 } unary)
                continue;
            var values = Enumerable.Range(0, network.Sizes[x]);
            if (values.Where(a => unary.CostOf([a]) <= cap.Cost).Max(a => (long?)knapsack.Weight(i, a)) is { } best)
                loose.Add((cap, values.Max(a => knapsack.Weight(i, a)) - best));
        }

        return [.. loose.OrderBy(each => each.Room).Select(each => each.Cap)];
    }
}
