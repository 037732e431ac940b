using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Splits a network into parts that share no function.</summary>
internal static class Components
{
    /// <summary>The variables of each connected component, smallest first. A variable in no function is in none.</summary>
    public static List<int[]> Of(TableNetwork network, params int[] without)
    {
        var seen = new bool[network.Sizes.Length];
        foreach (var x in without)
            seen[x] = true;
        var isFollowed = new bool[network.Globals.Length];
        List<int[]> components = [];
        for (var first = 0; first < seen.Length; first++)
        {
            if (seen[first] || network.FunctionsOn[first].Length + network.GlobalsOn[first].Length == 0)
                continue;
            seen[first] = true;
            List<int> reached = [first];
            for (var i = 0; i < reached.Count; i++)
            {
                Reach(network.Neighbours[reached[i]]);
                foreach (var g in network.GlobalsOn[reached[i]])
                {
                    Reach(isFollowed[g] ? [] : network.Globals[g].Variables);
                    isFollowed[g] = true;
                }
            }

            void Reach(int[] variables)
            {
                foreach (var y in variables)
                {
                    if (!seen[y])
                        reached.Add(y);
                    seen[y] = true;
                }
            }

            reached.Sort();
            components.Add([.. reached]);
        }

        return [.. components.OrderBy(component => component.Length)];
    }

    public static IEnumerable<CostFunction> FunctionsOf(TableNetwork network, int[] component) =>
        component
            .SelectMany(x =>
                network
                    .FunctionsOn[x]
                    .Concat(network.GlobalsOn[x].Select(g => network.Functions.Length + g))
                    .Where(f => network.All[f].Variables[0] == x)
            )
            .Order()
            .Select(f => network.All[f]);
}
