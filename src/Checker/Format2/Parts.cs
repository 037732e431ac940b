using System.Numerics;
using MucWcsp.Tables;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>
/// Takes some functions, their variables' unary costs and some of the constant out of a network. They become a network of their own, with
/// only the live values and with every cost multiplied by a scale. Its bound comes back as a constant.
/// </summary>
internal sealed class Parts<T>(Costs<T> costs, Tuples tuples, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;
    private long _scale;

    public void Bound(Func<Problem, long> prove)
    {
        (_scale, var top, var constant) = (reader.Natural(), reader.Natural(), reader.Natural());
        var variables = reader.List(() => reader.Index(_domains.Sizes.Count));
        var numbers = variables.Index().DistinctBy(x => x.Item).ToDictionary(x => x.Item, x => x.Index);
        Require(_scale > 0 && numbers.Count == variables.Length, "the scale is zero, or a variable is named twice");
        Require(!_domains.IsWipedOut, "a domain is empty");
        var functions = reader.List(() => Take(costs.Present(reader.Index(costs.Functions.Count)), numbers, top));
        long[][] unary = [.. variables.Select(x => Array.ConvertAll(_domains.List(x), a => Scaled(Unary(x, a))))];
        foreach (var x in variables)
            foreach (var a in _domains.Live(x))
                costs.AddUnary(x, a, -costs.Unary(x, a));

        var bound = prove(new(Array.ConvertAll(variables, _domains.Count), unary, functions, constant * _scale, top));
        var total = Int128.CreateChecked(costs.Constant) - constant + (((Int128)bound + _scale - 1) / _scale);
        costs.Constant = T.Min(costs.Infinity, T.CreateSaturating(total));
    }

    /// <summary>Unary costs are cut off at the top, and one that is there forbids under any scale.</summary>
    private T Unary(int x, int a) => costs.Constant >= T.Zero && costs.Unary(x, a) >= costs.Top ? costs.Infinity : costs.Unary(x, a);

    private long Scaled(T cost) => long.CreateSaturating(Math.BigMul(long.CreateSaturating(cost), _scale));

    private Function Take(Function function, Dictionary<int, int> numbers, long top)
    {
        var scope = Array.FindAll(costs.Drop(function).Scope, numbers.ContainsKey);
        var renumbered = Array.ConvertAll(scope, x => numbers[x]);
        if (function.Table is null)
        {
            Require(scope.Length == function.Scope.Length, "a linear constraint has a variable that is not named");
            long[][] weights = [.. scope.Select((x, i) => Array.ConvertAll(_domains.List(x), a => function.Weights[i][a]))];
            return new(renumbered, null, weights, function.Capacity);
        }

        var isWhole = scope.Length == function.Scope.Length && Array.TrueForAll(scope, x => _domains.Count(x) == _domains.Sizes[x]);
        if (isWhole && !function.IsMoved && _scale == 1 && T.CreateChecked(top) <= costs.Top)
            return new(renumbered, function.Table);
        tuples.FixOthers(function, numbers.ContainsKey);
        return new(renumbered, function.Table.IsDense || function.IsMoved ? Dense(function, scope) : Sparse(function, scope));
    }

    private CostTable Dense(Function function, int[] scope)
    {
        var (sizes, more, values) = (Array.ConvertAll(scope, _domains.Count), tuples.First(scope), tuples.Values);
        var entries = new long[CostTable.Product(sizes)];
        for (var row = 0; more; more = tuples.Next(scope))
            entries[row++] = Scaled(costs.CostOf(function, values));
        return CostTable.FromDense(sizes, entries);
    }

    private CostTable Sparse(Function function, int[] scope)
    {
        var (table, live) = (function.Table!, Array.ConvertAll(function.Scope, _domains.List));
        var copy = new TableBuilder(Array.ConvertAll(scope, _domains.Count), Scaled(costs.Entry(table.Default)));
        foreach (var (row, tuple) in function.Rows.Index())
        {
            int[] places = [.. tuple.Select((a, i) => Array.BinarySearch(live[i], a))];
            if (Array.TrueForAll(places, place => place >= 0))
                copy.Add([.. places.Where((_, i) => scope.Contains(function.Scope[i]))], Scaled(costs.Entry(table.Costs[row])));
        }

        return copy.Build();
    }
}
