using MucWcsp.Functions;
using MucWcsp.Keywords;
using MucWcsp.Tables;

namespace MucWcsp.Xcsp;

/// <summary>
/// The global constraints of XCSP 2.1 that are read. <paramref name="position"/> finds a variable in the scope, or gives −1.
/// </summary>
internal sealed class GlobalConstraints(Element constraint, int[] scope, Domain[] domains, Func<string, int> position)
{
    public const string Prefix = "global:";

    private readonly string[] _words = (constraint.Child("parameters")?.Text ?? "").Split(
        [' ', '\t', '\r', '\n', '[', ']', '{', '}'],
        StringSplitOptions.RemoveEmptyEntries
    );

    public CostFunction Read(string reference) =>
        reference[Prefix.Length..].ToUpperInvariant() switch
        {
            "ALLDIFFERENT" => AllDifferent(),
            "ELEMENT" => Element(),
            "WEIGHTEDSUM" => WeightedSum(),
            _ => throw constraint.Unexpected("a global constraint that is read (allDifferent, element, weightedSum)", reference),
        };

    private CostFunction AllDifferent()
    {
        if (_words.Length > 0 && !_words.Select(position).Order().SequenceEqual(Enumerable.Range(0, scope.Length)))
            throw constraint.Error("the parameters of allDifferent must be the variables of its scope");
        if (scope.Length > 0 && Array.TrueForAll(domains, domain => domain == domains[0]))
            return Globals.AllDifferent(scope, Cost.Forbidden);

        // The same integer has different indexes in different domains, so each is counted by itself.
        var counts = domains
            .SelectMany(domain => domain.Values)
            .Distinct()
            .Select(value => new PricedSum((i, a) => domains[i].Values[a] == value ? 1 : 0, n => Prices.Forbidding(n - 1)));
        return new PricedSums(scope, [.. counts]);
    }

    /// <summary>An index from one, a list and a value. Each item of the list gives a table on itself, the index and the value.</summary>
    private FunctionSum Element()
    {
        if (_words is not [var index, .. var items, var result])
            throw constraint.Error("expected an index, a list and a value");
        var (parts, tuples) = (new List<CostFunction>(), 0L);
        void Require(string[] words, Func<long[], bool> holds)
        {
            var places = Array.ConvertAll(words, word => position(word));
            long[] constants = [.. words.Select((word, i) => places[i] < 0 ? constraint.Integer(word, "a variable or a number") : 0)];
            int[] own = [.. places.Where(place => place >= 0).Distinct()];
            var sizes = Array.ConvertAll(own, place => domains[place].Values.Length);
            if ((tuples = Cost.Add(tuples, CostTable.Product(sizes))) > Limits.DecompositionTuples)
                throw constraint.Error($"an element constraint has more tuples than the limit of {Limits.DecompositionTuples}");
            var table = CostTable.Tabulate(sizes, tuple =>
            {
                for (var i = 0; i < places.Length; i++)
                    constants[i] = places[i] < 0 ? constants[i] : domains[places[i]].Values[tuple[Array.IndexOf(own, places[i])]];
                return holds(constants) ? 0 : Cost.Forbidden;
            });
            parts.Add(new TableFunction(Array.ConvertAll(own, place => scope[place]), table));
        }

        Require([index], v => v[0] >= 1 && v[0] <= items.Length);
        foreach (var (i, item) in items.Index())
            Require([index, item, result], v => v[0] != i + 1 || v[1] == v[2]);
        return new(scope, [.. parts]);
    }

    private CostFunction WeightedSum()
    {
        if (_words is not [.. var terms, var relation, var limit] || terms.Length % 2 != 0)
            throw constraint.Error("expected pairs of a coefficient and a variable, a comparison and a number");
        var comparator = relation switch
        {
            "eq" => Comparator.Equal,
            "ne" => Comparator.NotEqual,
            "lt" => Comparator.Less,
            "le" => Comparator.LessOrEqual,
            "gt" => Comparator.Greater,
            "ge" => Comparator.GreaterOrEqual,
            _ => throw constraint.Unexpected("a comparison such as <eq/>", relation),
        };
        var (bound, coefficients) = (constraint.Integer(limit, "a number"), new Int128[scope.Length]);
        foreach (var pair in terms.Chunk(2))
        {
            var i = position(pair[1]) is var place and >= 0 ? place : throw constraint.Unexpected("a variable of the scope", pair[1]);
            coefficients[i] += constraint.Integer(pair[0], "a coefficient");
        }

        var reach = domains.Select((domain, i) => long.CreateSaturating(Int128.Abs(coefficients[i]) * domain.Values.Max(Math.Abs)));
        if (Cost.Sum(reach.Append(Math.Abs(bound))) > Limits.WeightSum)
            throw constraint.Error($"the numbers of a constraint add up past the limit of {Limits.WeightSum}");
        long[][] weights = [.. domains.Select((domain, i) => Array.ConvertAll(domain.Values, value => (long)(coefficients[i] * value)))];
        return new SumConstraint(scope, weights, [], comparator, bound, Cost.Forbidden).Simplest();
    }
}
