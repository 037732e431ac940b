using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>
/// Allows the tuples whose cost in an inner network is at least <paramref name="low"/> and below <paramref name="high"/>.
/// </summary>
internal sealed class NetworkConstraint(int[] scope, Network inner, long low, long high) : CostFunction(scope)
{
    public Network Inner => inner;

    public override long CostOf(ReadOnlySpan<int> tuple) =>
        inner.Evaluate(tuple.ToArray()) is var cost && cost >= low && cost < high ? 0 : Cost.Forbidden;

    /// <summary>The inner network's pieces, with each cost turned into a term of one sum.</summary>
    internal override void Decompose(Decomposer into)
    {
        if (low >= high)
        {
            into.Add([], _ => Cost.Forbidden);
            return;
        }

        var pieces = InnerPieces(into.Stop);
        int[] outer = [.. Variables, .. pieces.Sizes.Skip(Variables.Length).Select(size => into.NewVariable(size))];
        foreach (var linear in pieces.Linears)
        {
            var moved = Array.ConvertAll(linear.Terms, term => term with { Variable = outer[term.Variable] });
            if (linear.IsEquality)
                into.Exactly(linear.Bound, moved);
            else
                into.AtLeast(linear.Bound, moved);
        }

        Term[] terms =
        [
            .. pieces.Penalties.Select(x => Term.Times(1, outer[x])),
            .. pieces.Tables.Select(table => CostTerm.Of(into, Array.ConvertAll(table.Variables, x => outer[x]), table.Table, high)),
        ];
        Bound(into, [.. terms.Where(term => term.Range(into.Sizes[term.Variable]).Max > 0)]);
    }

    /// <summary>Whether every choice of the auxiliary variables that is allowed gives the function's cost, and not only the best.</summary>
    private static bool HasExactPieces(CostFunction function) =>
        function is TableFunction or PricedSums or AllDifferent or Overlap or Knapsack or SpanningTree or NetworkConstraint
        || (function is FunctionSum sum && sum.Parts.All(HasExactPieces));

    private Decomposer InnerPieces(CancellationToken stop)
    {
        var pieces = new Decomposer(inner.Sizes, high, stop);
        foreach (var function in inner.Functions)
        {
            // A lower bound could be met by pieces that charge too much.
            if (low > 0 && !HasExactPieces(function))
                pieces.Add(function.Variables, function.CostOf);
            else
                function.Decompose(pieces);
        }

        return pieces;
    }

    private void Bound(Decomposer into, Term[] terms)
    {
        var most = Cost.Sum(terms.Select(term => term.Range(into.Sizes[term.Variable]).Max));
        if (most > Limits.WeightSum)
            throw new LimitException($"the costs of an inner network add up to more than {Limits.WeightSum}");
        if (most < low)
        {
            into.Add([], _ => Cost.Forbidden);
            return;
        }

        if (low > 0)
            into.AtLeast(low, terms);
        if (most >= high)
            into.AtLeast(1 - high, Array.ConvertAll(terms, term => term.Negated()));
    }
}
