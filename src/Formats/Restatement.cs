using MucWcsp.Decomposition;
using MucWcsp.Functions;

namespace MucWcsp;

/// <summary>
/// A SPOT5 or CELAR network in terms that every version of toulbar2 reads, with the same optimum. Auxiliary variables follow the
/// network's own. The order and the span become their tables, and the recorder a knapsack on Booleans.
/// </summary>
internal static class Restatement
{
    /// <summary>Any other network is returned as it is. With <paramref name="keepsKnapsackp"/>, so is the recorder.</summary>
    public static Network Of(Network network, bool keepsKnapsackp = false)
    {
        if (network.Problem is null)
            return network;
        var pieces = new Decomposer(network.Sizes, network.UpperBound);
        List<CostFunction> keywords = [];
        foreach (var function in network.Functions)
        {
            if (function is Knapsack knapsack)
                keywords.Add(keepsKnapsackp ? knapsack : OnBooleans(knapsack, pieces));
            else
                function.Decompose(pieces);
        }

        var auxiliary = pieces.Sizes.Index().Skip(network.Sizes.Length).Select(x => new Variable(x.Index, null, x.Item, null, false));
        return new(network.Name, [.. network.Variables, .. auxiliary], [.. pieces.Tables, .. keywords], network.UpperBound, network.Units);
    }

    /// <summary>
    /// A Boolean for each variable and weight stands for its value having that weight. It may err on the side that burdens the
    /// knapsack: given an equivalence, toulbar2 1.1.1 substitutes it into the knapsack, and never ends its preprocessing.
    /// </summary>
    private static Knapsack OnBooleans(Knapsack knapsack, Decomposer pieces)
    {
        List<(int Variable, long Weight)> terms = [];
        foreach (var (i, x) in knapsack.Variables.Index())
        {
            foreach (var weight in pieces.Weigh(x, a => knapsack.Weight(i, a)).Weights!.Distinct().Where(weight => weight != 0))
            {
                terms.Add((pieces.NewVariable(2), weight));
                var burden = weight < 0 ? 1 : 0;
                pieces.Add([x, terms[^1].Variable], t =>
                    t[1] == burden || t[1] == (knapsack.Weight(i, t[0]) == weight ? 1 : 0) ? 0 : Cost.Forbidden
                );
            }
        }

        return new([.. terms.Select(term => term.Variable)], (i, a) => a * terms[i].Weight, knapsack.Capacity)
        {
            Name = knapsack.Name,
            Call = new("knapsack", [new(knapsack.Capacity), .. terms.Select(term => new Argument(term.Weight))]),
        };
    }
}
