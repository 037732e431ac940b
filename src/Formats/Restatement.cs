using MucWcsp.Decomposition;
using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp;

/// <summary>
/// A network in terms that every version of toulbar2 reads, with the same optimum. Auxiliary variables follow the network's own. A
/// function without a keyword becomes its pieces, and each linear constraint among them a knapsack on Booleans, as does SPOT5's recorder.
/// </summary>
internal static class Restatement
{
    /// <summary>
    /// A network that needs none of this is returned as it is. With <paramref name="keepsKnapsackp"/>, so is the recorder.
    /// </summary>
    public static Network Of(Network network, bool keepsKnapsackp = false)
    {
        if (network.Problem is null && network.Functions.All(function => function is TableFunction || function.Call is not null))
            return network;
        var pieces = new Decomposer(network.Sizes, network.UpperBound);
        List<CostFunction> keywords = [];
        foreach (var function in network.Functions)
        {
            if (function is Knapsack { Call: not null } knapsack && network.Problem is not null)
                keywords.Add(keepsKnapsackp ? knapsack : OnBooleans(knapsack, pieces));
            else if (function.Call is not null)
                keywords.Add(function);
            else
                function.Decompose(pieces);
        }

        foreach (var linear in pieces.Linears)
            keywords.AddRange(((int[])(linear.IsEquality ? [1, -1] : [1])).Select(sign => AsKnapsack(linear, sign, pieces)));

        var auxiliary = pieces.Sizes.Index().Skip(network.Sizes.Length).Select(x => new Variable(x.Index, null, x.Item, null, false));
        return new(network.Name, [.. network.Variables, .. auxiliary], [.. pieces.Tables, .. keywords], network.UpperBound, network.Units);
    }

    private static CostFunction AsKnapsack(Linear linear, int sign, Decomposer pieces)
    {
        var terms = linear.Terms.GroupBy(term => term.Variable).ToArray();
        var scope = Array.ConvertAll(terms, group => group.Key);
        var knapsack = new Knapsack(scope, (i, a) => sign * terms[i].Sum(term => term.Of(a)), sign * linear.Bound);
        if (!terms.Any(group => pieces.Weigh(group.Key, a => group.Sum(term => term.Of(a))).Weights!.Any(weight => weight != 0)))
            return new TableFunction([], CostTable.FromDense([], [knapsack.Capacity <= 0 ? 0 : Cost.Forbidden]));
        if (Array.Exists(scope, x => pieces.Sizes[x] != 2))
            return OnBooleans(knapsack, pieces);
        var rest = knapsack.Capacity - scope.Select((_, i) => knapsack.Weight(i, 0)).Sum();
        return Stated([.. scope.Select((x, i) => (x, knapsack.Weight(i, 1) - knapsack.Weight(i, 0)))], rest, null);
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

        return Stated(terms, knapsack.Capacity, knapsack.Name);
    }

    private static Knapsack Stated(List<(int Variable, long Weight)> terms, long capacity, string? name) =>
        terms.Select(term => term.Weight).Append(capacity).Any(number => Math.Abs(number) > Limits.Parameter)
            ? throw new LimitException($"a linear constraint with a number past the limit of {Limits.Parameter} cannot be written")
            : new([.. terms.Select(term => term.Variable)], (i, a) => a * terms[i].Weight, capacity)
            {
                Name = name,
                Call = new("knapsack", [new(capacity), .. terms.Select(term => new Argument(term.Weight))]),
            };
}
