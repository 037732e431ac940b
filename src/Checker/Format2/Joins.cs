using System.Numerics;
using MucWcsp.Tables;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>
/// Replaces tables by their sum, at its least over one variable if one is named. That merges, eliminates and substitutes.
/// </summary>
internal sealed class Joins<T>(Costs<T> costs, Tuples tuples, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;

    public void Join()
    {
        Require(costs.Constant >= T.Zero, "the constant is negative");
        var (scope, y) = (reader.List(() => reader.Index(_domains.Sizes.Count)), reader.Index(_domains.Sizes.Count + 1) - 1);
        Require(!scope.Contains(y) && scope.Distinct().Count() == scope.Length, "a variable is named twice");
        var takesUnary = y >= 0 && reader.Index(2) == 1;
        int[] once = [0];
        var candidates = y < 0 ? () => once : Candidates(y, scope);
        var tables = reader.List(() => costs.Drop(Table()));
        Array.ForEach(tables, table => tuples.FixOthers(table, x => x == y || scope.Contains(x)));

        var sizes = Array.ConvertAll(scope, x => _domains.Sizes[x]);
        Require(CostTable.Product(sizes) <= Limits.TableSize, "there are too many tuples to list");
        var (entries, values) = (new long[CostTable.Product(sizes)], tuples.Values);
        for (var more = tuples.First(scope); more; more = tuples.Next(scope))
        {
            var (least, row) = (costs.Top, 0);
            foreach (var b in candidates())
            {
                if (y >= 0)
                    values[y] = b;
                var sum = takesUnary ? costs.Unary(y, b) : T.Zero;
                for (var i = 0; i < tables.Length && sum < least; i++)
                    sum += costs.CostOf(tables[i], values);
                least = T.Min(least, sum);
            }

            for (var i = 0; i < scope.Length; i++)
                row = (row * sizes[i]) + values[scope[i]];
            entries[row] = long.CreateChecked(least);
        }

        foreach (var b in takesUnary ? _domains.List(y) : [])
            costs.AddUnary(y, b, -costs.Unary(y, b));
        Add(scope, CostTable.FromDense(sizes, entries));
    }

    private Function Table()
    {
        var function = costs.Present(reader.Index(costs.Functions.Count));
        Require(function.Table is not null, "the function is no table");
        return function;
    }

    /// <summary>
    /// The live values of y. A link, if one is named, rules out those that it forbids with the value of another variable.
    /// </summary>
    private Func<int[]> Candidates(int y, int[] scope)
    {
        var live = _domains.List(y);
        if (reader.Index(scope.Length + 1) - 1 is not (var position and >= 0))
            return () => live;
        var (x, link, values) = (scope[position], Table(), tuples.Values);
        tuples.FixOthers(link, z => z == x || z == y);
        var allowed = new int[_domains.Sizes[x]][];
        foreach (var a in _domains.Live(x))
        {
            allowed[a] = Array.FindAll(live, b =>
            {
                (values[x], values[y]) = (a, b);
                return costs.CostOf(link, values) < costs.Top;
            });
        }

        return () => allowed[values[x]];
    }

    private void Add(int[] scope, CostTable table)
    {
        T Capped(T cost, long entry) => T.Min(costs.Top, cost + T.CreateChecked(entry));
        if (scope.Length > 1)
            costs.AddFunction(new(scope, table));
        else if (scope is [var x])
            Array.ForEach(_domains.List(x), a => costs.AddUnary(x, a, Capped(costs.Unary(x, a), table.Costs[a]) - costs.Unary(x, a)));
        else
            costs.Constant = Capped(costs.Constant, table.Costs[0]);
    }
}
