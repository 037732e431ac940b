namespace MucWcsp.Tables;

/// <summary>What one variable's values use of one of a network's linear constraints.</summary>
internal readonly record struct ResourceUse(int Resource, long[] Uses)
{
    /// <summary>The uses of each variable.</summary>
    public static ResourceUse[][] Of(int variables, LinearConstraint[] linears)
    {
        var uses = new List<ResourceUse>?[variables];
        for (var r = 0; r < linears.Length; r++)
            for (var i = 0; i < linears[r].Variables.Length; i++)
                (uses[linears[r].Variables[i]] ??= []).Add(new(r, linears[r].Uses[i]));
        return Array.ConvertAll(uses, list => list?.ToArray() ?? []);
    }
}
