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
        List<int[]> components = [];
        for (var first = 0; first < seen.Length; first++)
        {
            if (seen[first] || network.FunctionsOn[first].Length == 0)
                continue;
            seen[first] = true;
            List<int> reached = [first];
            for (var i = 0; i < reached.Count; i++)
            {
                foreach (var y in network.Neighbours[reached[i]])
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

    public static IEnumerable<TableFunction> FunctionsOf(TableNetwork network, int[] component) =>
        component
            .SelectMany(x => network.FunctionsOn[x].Where(f => network.Functions[f].Variables[0] == x))
            .Order()
            .Select(f => network.Functions[f]);
}
