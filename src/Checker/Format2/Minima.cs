using System.Numerics;

namespace MucWcsp.Proofs;

/// <summary>Lower bounds on what a function costs over the live values. No domain may be empty.</summary>
internal sealed class Minima<T>(Costs<T> costs)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;

    /// <summary>The exact least cost. The tuples that a sparse table does not list are never enumerated.</summary>
    public T OfTable(Function function)
    {
        var (scope, table) = (function.Scope, function.Table!);

        // The least cost from each position on, for a tuple whose earlier values already match no row.
        var unlisted = new T[scope.Length + 1];
        unlisted[^1] = costs.Entry(table.Default);
        for (var i = scope.Length - 1; i >= 0 && !table.IsDense; i--)
            unlisted[i] = Least(i, 0, 0);
        return Least(0, 0, table.Costs.Length) - costs[function.PaidAt];

        // The rows from first to end share their values before position i.
        T Least(int i, int first, int end)
        {
            if (i == scope.Length)
                return first < end ? costs.Entry(table.Costs[first]) : unlisted[i];
            var least = costs.Infinity;
            foreach (var a in _domains.Live(scope[i]))
            {
                var (from, to) = (FirstRowFrom(function, i, a, first, end), FirstRowFrom(function, i, a + 1, first, end));
                least = T.Min(least, (from < to ? Least(i + 1, from, to) : unlisted[i + 1]) - costs[function.GivenAt[i] + a]);
            }

            return least;
        }
    }

    /// <summary>
    /// A tuple that fits costs at least its cost plus p/q times its overload, which is not positive. That sum can be minimised for each
    /// variable by itself.
    /// </summary>
    public T OfLinear(Function function, long p, long q)
    {
        var (slack, total) = (Slack(function), -(Int128)p * function.Capacity);
        if (slack < 0)
            return costs.Infinity;
        for (var i = 0; i < function.Scope.Length; i++)
        {
            var (weights, lightest, least) = (function.Weights[i], LeastWeight(function, i), Int128.MaxValue);
            foreach (var a in _domains.Live(function.Scope[i]))
                if (weights[a] - lightest <= slack)
                    least = Int128.Min(least, Math.BigMul(p, weights[a]) - (q * Int128.CreateChecked(costs[function.GivenAt[i] + a])));
            total += least;
        }

        var (quotient, remainder) = Int128.DivRem(total, q);
        return T.CreateChecked(quotient + (remainder > 0 ? 1 : 0)) - costs[function.PaidAt];
    }

    /// <summary>Removes the values that do not fit beside the lightest of the other variables. False if not even those fit.</summary>
    public bool Fit(Function linear)
    {
        var slack = Slack(linear);
        for (var i = 0; i < linear.Scope.Length && slack >= 0; i++)
        {
            var (x, weights, least) = (linear.Scope[i], linear.Weights[i], LeastWeight(linear, i));
            foreach (var a in _domains.Live(x))
                if (weights[a] - least > slack)
                    _domains.Remove(x, a);
        }

        return slack >= 0;
    }

    /// <summary>The capacity that the lightest live values leave.</summary>
    private long Slack(Function function)
    {
        var slack = function.Capacity;
        for (var i = 0; i < function.Scope.Length; i++)
            slack -= LeastWeight(function, i);
        return slack;
    }

    private long LeastWeight(Function function, int i)
    {
        var (weights, least) = (function.Weights[i], long.MaxValue);
        foreach (var a in _domains.Live(function.Scope[i]))
            least = Math.Min(least, weights[a]);
        return least;
    }

    /// <summary>Among rows that share their values before position i, the first with a value of at least a there.</summary>
    private static int FirstRowFrom(Function function, int i, int a, int first, int end)
    {
        if (function.Table!.IsDense)
            return first + ((end - first) / function.Table.Sizes[i] * a);
        while (first < end)
        {
            var middle = (first + end) / 2;
            (first, end) = function.Rows[middle][i] < a ? (middle + 1, end) : (first, middle);
        }

        return first;
    }
}
