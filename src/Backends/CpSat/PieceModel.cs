using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// Puts decomposed functions into a model. Linear constraints and intervals stay what they are, which CP-SAT solves best.
/// </summary>
internal static class PieceModel
{
    private const int LargestEnumerated = 16;

    public static bool IsExact(Decomposer pieces) =>
        LayeredModel.IsExact(pieces.Tables, pieces.Top)
        && pieces.Linears.TrueForAll(linear =>
            linear.Terms.Sum(t => t.Weights?.Sum(w => Math.Abs((double)w)) ?? Math.Abs((double)t.Coefficient) * pieces.Sizes[t.Variable])
            < Trust.LargestConstraint
        );

    /// <summary>The model of all pieces, in which one that costs <paramref name="top"/> forbids, and its cost.</summary>
    public static (SatModel Model, LinearSum Cost) Build(Decomposer pieces, long top)
    {
        var model = new SatModel(pieces.Sizes);
        var cost = LayeredModel
            .Add(model, new TableNetwork([.. pieces.Sizes], [.. pieces.Tables], top), top, pieces.Stop)
            .Add(AddLinear(model, pieces));
        model.LinkIntegers();
        return (model, cost);
    }

    /// <summary>
    /// Adds one function and returns its cost. <paramref name="pieces"/> holds the model's variables, and is left without pieces.
    /// </summary>
    public static LinearSum Add(SatModel model, Decomposer pieces, CostFunction function)
    {
        function.Decompose(pieces);
        if (!IsExact(pieces))
            throw new LimitException("a global function's costs are too large for CP-SAT, whose bounds are exact up to 2^52");
        var cost = AddLinear(model, pieces);
        foreach (var table in pieces.Tables)
            cost.Add(TableEncoding.AddSoft(model, table, new(table.Table, pieces.Top)));
        pieces.Tables.Clear();
        pieces.Linears.Clear();
        pieces.Penalties.Clear();
        return cost;
    }

    private static LinearSum AddLinear(SatModel model, Decomposer pieces)
    {
        foreach (var linear in pieces.Linears)
            model.Require(Sum(model, linear.Terms), linear.Bound, linear.IsEquality ? linear.Bound : long.MaxValue);
        return Sum(model, pieces.Penalties.Select(x => Term.Times(1, x)));
    }

    private static LinearSum Sum(SatModel model, IEnumerable<Term> terms)
    {
        var sum = new LinearSum();
        foreach (var term in terms)
        {
            if (term.Weights is null && model.Sizes[term.Variable] > LargestEnumerated && !model.IsEnumerated(term.Variable))
                sum.Add(model.Integer(term.Variable), term.Coefficient);
            else
                foreach (var (a, takes) in model.Takes(term.Variable).Index())
                    sum.Add(takes, term.Of(a));
        }

        return sum;
    }
}
