using MucWcsp.Functions;

namespace MucWcsp.Keywords;

/// <summary>The keywords that are hard linear constraints: knapsack, clique and diversity.</summary>
internal static class LinearKeywords
{
    public static Knapsack ByCoefficients(ArgumentReader read)
    {
        var capacity = read.Integer("a capacity");
        var coefficients = Array.ConvertAll(read.Sizes, size => read.Weight(times: size - 1));
        return new(read.Scope, (i, a) => coefficients[i] * a, capacity);
    }

    public static Knapsack ByValues(ArgumentReader read) =>
        Weighted(read, add =>
            {
                for (var i = 0; i < read.Scope.Length; i++)
                    for (var count = read.Count("values"); count > 0; count--)
                        add(i);
            });

    public static Knapsack ByTriplets(ArgumentReader read) =>
        Weighted(read, add =>
            {
                for (var count = read.Count("triplets"); count > 0; count--)
                    add(read.Position());
            });

    public static FunctionSum WithConflicts(ArgumentReader read) =>
        new(read.Scope, [ByValues(read), .. read.Counted("groups", () => AtMostOne(read))]);

    public static Knapsack Clique(ArgumentReader read)
    {
        read.Integer("the clique's right-hand side", 1, 1);
        return AtMostOne(read.Scope, Array.ConvertAll(read.Scope, _ => read.Values()));
    }

    public static Knapsack Diverse(ArgumentReader read)
    {
        var distance = read.Integer("a distance", 0);
        var values = Array.ConvertAll(read.Scope, _ => read.Value());
        return new(read.Scope, (i, a) => a == values[i] ? 0 : 1, distance);
    }

    /// <summary><paramref name="list"/> is given the way to read a value and its weight for a position.</summary>
    private static Knapsack Weighted(ArgumentReader read, Action<Action<int>> list)
    {
        var capacity = read.Integer("a capacity");
        Dictionary<(int, long), long> weights = [];
        list(position =>
        {
            var key = (position, read.Value());
            weights[key] = weights.GetValueOrDefault(key) + read.Weight(times: 1);
        });
        return new(read.Scope, (i, a) => weights.GetValueOrDefault((i, a)), capacity);
    }

    private static Knapsack AtMostOne(ArgumentReader read)
    {
        var pairs = read.Counted("pairs", () => (Variable: read.Scope[read.Position()], Value: read.Value()));
        var sets = pairs.ToLookup(pair => pair.Variable, pair => pair.Value);
        return AtMostOne([.. sets.Select(set => set.Key)], [.. sets.Select(set => set.ToHashSet())]);
    }

    private static Knapsack AtMostOne(int[] scope, HashSet<long>[] sets) => new(scope, (i, a) => sets[i].Contains(a) ? -1 : 0, -1);
}
