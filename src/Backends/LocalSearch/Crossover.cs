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
}
