using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Partition crossover. Where two solutions differ falls into groups that share no function, so each group can take the cheaper
/// side.
/// </summary>
internal static class Crossover
{
    public static int[] Of(TableNetwork network, int[] first, int[] second)
    {
        int[] child = [.. first];
        foreach (var group in Components.Of(network, [.. Enumerable.Range(0, first.Length).Where(x => first[x] == second[x])]))
        {
            var functions = group
                .SelectMany(x => network.FunctionsOn[x].Concat(network.GlobalsOn[x].Select(g => network.Functions.Length + g)))
                .Distinct()
                .Select(f => network.All[f])
                .ToArray();
            if (Cost.Sum(functions.Select(f => f.CostIn(second))) > Cost.Sum(functions.Select(f => f.CostIn(first))))
                continue;
            foreach (var x in group)
                child[x] = second[x];
        }

        return child;
    }

    /// <summary>
    /// The same where a resource ties all groups together: the cheapest choice of sides that fits, by dynamic programming.
    /// </summary>
    public static int[] Filling(TableNetwork network, LinearConstraint resource, int[] first, int[] second)
    {
        const int MostLoads = 4096;
        var groups = Components.Of(
            new(network.Sizes, network.Functions, network.Top),
            [.. Enumerable.Range(0, first.Length).Where(x => first[x] == second[x])]
        );
        var uses = resource.Variables.Zip(resource.Uses).ToDictionary();
        List<Choice> front = [new(resource.LoadIn(first), 0, null, null)];
        foreach (var group in groups)
        {
            var functions = group.SelectMany(x => network.FunctionsOn[x]).Distinct().Select(f => network.Functions[f]).ToArray();
            var change = functions.Sum(f => (double)f.CostIn(second) - f.CostIn(first));
            var load = group.Where(uses.ContainsKey).Sum(x => uses[x][second[x]] - uses[x][first[x]]);
            var least = double.PositiveInfinity;

            // Only a choice that is cheaper than all lighter ones is kept.
            var choices = front.Concat(front.Select(choice => new Choice(choice.Load + load, choice.Cost + change, group, choice)));
            front =
            [
                .. choices
                    .OrderBy(choice => (choice.Load, choice.Cost))
                    .Where(choice => choice.Cost < least && (least = choice.Cost) == least)
                    .Take(MostLoads),
            ];
        }

        int[] child = [.. first];
        for (var choice = front.FindLast(choice => choice.Load <= resource.Capacity); choice?.Group is { } group; choice = choice.Before)
            foreach (var x in group)
                child[x] = second[x];
        return child;
    }

    private sealed record Choice(long Load, double Cost, int[]? Group, Choice? Before);
}
