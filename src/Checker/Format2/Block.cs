using System.Numerics;
using MucWcsp.Tables;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>The steps on one network, up to their <see cref="Rule.End"/>.</summary>
internal static class Block
{
    /// <summary>Up to this top, 64 bits leave room for all that a search does to the costs.</summary>
    private const long LargestNarrowTop = 1L << 48;

    /// <summary>Returns a bound, at most the top, that no assignment of the problem undercuts.</summary>
    public static long Prove(Problem problem, StepReader reader, int depth, CancellationToken stop)
    {
        Require(depth <= Limits.Nesting, "the parts are nested too deeply");
        var bound =
            problem.Top <= LargestNarrowTop
                ? Replay(new Costs<long>(problem, 1L << 61), reader, depth, stop)
                : Replay(new Costs<Int128>(problem, Int128.One << 100), reader, depth, stop);
        return bound < problem.Top && bound > MostBelowTop(problem) ? problem.Top : bound;
    }

    /// <summary>An assignment that costs more than this has a forbidden tuple or value.</summary>
    private static Int128 MostBelowTop(Problem problem)
    {
        Int128 most = problem.Constant;
        foreach (var costs in problem.Unary)
            most += costs?.Max(cost => cost < problem.Top ? cost : 0) ?? 0;
        foreach (var (table, count) in problem.Functions.Select(function => function.Table).OfType<CostTable>().CountBy(table => table))
            most += (Int128)count * table.MaxBelow(problem.Top);
        return most;
    }

    private static long Replay<T>(Costs<T> costs, StepReader reader, int depth, CancellationToken stop)
        where T : struct, IBinaryInteger<T>
    {
        var tuples = new Tuples(costs.Domains, stop);
        var (moves, dominance, linears) = (new Moves<T>(costs, reader), new Dominance<T>(costs, tuples), new Linears<T>(costs, reader));
        var (joins, parts, minima) = (new Joins<T>(costs, tuples, reader), new Parts<T>(costs, tuples, reader), new Minima<T>(costs));
        SearchTree<T>? tree = null;
        Lemmas<T>? lemmas = null;
        int Variable() => reader.Index(costs.Domains.Sizes.Count);
        int Value(int x) => reader.Index(costs.Domains.Sizes[x]);
        while (true)
        {
            var rule = reader.NextRule();
            Require(rule <= Rule.Table, "there is no such rule");
            if (tree is not null && rule is not (Rule.Ceiling or Rule.Resume))
                Require(tree.IsAtNode ? rule is >= Rule.Move and <= Rule.Defer : rule == Rule.End, "the search tree allows no such step");
            if (rule is >= Rule.Dominate and <= Rule.Resume)
                Require(lemmas is null, "dominance and branching may not follow clauses");
            if (rule is >= Rule.Branch and <= Rule.Resume)
                (tree, costs.IsBranching) = (tree ?? new(costs, reader), true);
            if (rule >= Rule.Clause)
                lemmas ??= new(costs, reader);

            switch (rule)
            {
                case Rule.End:
                    lemmas?.Settle();
                    return long.CreateChecked(T.Max(T.Zero, T.Min(costs.LowestCeiling, tree?.OpenBound ?? costs.Bound)));
                case Rule.Part:
                    parts.Bound(part => Prove(part, reader, depth + 1, stop));
                    break;
                case Rule.Join:
                    joins.Join();
                    break;
                case Rule.Combine:
                    linears.Combine();
                    break;
                case Rule.Sum:
                    linears.Sum();
                    break;
                case Rule.Move:
                    moves.Move();
                    break;
                case Rule.Project or Rule.Gather:
                    moves.Project(rule == Rule.Gather);
                    break;
                case Rule.Least or Rule.Settle when Variable() is var x:
                    if (rule == Rule.Settle)
                        costs.Prune(x, costs.Ceiling - costs.Constant);
                    costs.MoveLeastToConstant(x);
                    break;
                case Rule.Drop:
                    costs.Drop(costs.Functions[reader.Index(costs.Functions.Count)]);
                    break;
                case Rule.Ceiling:
                    costs.SetCeiling(T.Min(costs.Top, T.CreateChecked(reader.Natural())));
                    break;
                case Rule.Remove when Variable() is var x && Value(x) is var a:
                    Require(costs.Bound + costs.Unary(x, a) >= costs.Ceiling, "the value does not reach the ceiling");
                    costs.Domains.Remove(x, a);
                    break;
                case Rule.Fit when costs.Present(reader.Index(costs.Functions.Count)) is var linear:
                    Require(linear.Table is null, "the function is no linear constraint");
                    if (!costs.Domains.IsWipedOut && !minima.Fit(linear))
                        costs.Constant = costs.Infinity;
                    break;
                case Rule.Dominate when Variable() is var x:
                    dominance.Remove(x, Value(x), Value(x));
                    break;
                case Rule.Branch:
                    tree!.Branch();
                    break;
                case Rule.Close:
                    tree!.Close();
                    break;
                case Rule.Defer:
                    tree!.Defer();
                    break;
                case Rule.Resume:
                    tree!.Resume();
                    break;
                case Rule.Clause:
                    lemmas!.Derive();
                    break;
                case Rule.Forget:
                    lemmas!.Forget();
                    break;
                case Rule.Layer:
                    lemmas!.AddLayer();
                    break;
                case Rule.Table:
                    lemmas!.DeriveFromTable();
                    break;
            }
        }
    }
}
