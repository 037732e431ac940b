using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>A formula on two variables: a table when the domains are small, and linear constraints otherwise.</summary>
internal abstract class ArithmeticFunction(int[] scope) : CostFunction(scope)
{
    private const int LargestTable = 1024;

    protected int X => Variables[0];

    protected int Y => Variables[1];

    internal sealed override void Decompose(Decomposer into)
    {
        if ((long)into.Sizes[X] * into.Sizes[Y] <= LargestTable)
            into.Add(Variables, CostOf);
        else
            Linearize(into);
    }

    protected abstract void Linearize(Decomposer into);

    /// <summary>The sum is at least <paramref name="bound"/> when <paramref name="selector"/> takes <paramref name="value"/>.</summary>
    protected static void AtLeastIf(Decomposer into, int selector, int value, long bound, params Term[] terms)
    {
        var shortfall = bound - into.Range(terms).Min;
        if (shortfall > 0)
            into.AtLeast(bound, [into.Weigh(selector, a => a == value ? 0 : shortfall), .. terms]);
    }

    /// <summary>A variable that is 0 only if x ≥ y + afterY, and 1 only if y ≥ x + afterX. Its value 2 promises nothing.</summary>
    protected int Order(Decomposer into, long afterX, long afterY)
    {
        var order = into.NewVariable(3);
        AtLeastIf(into, order, 0, afterY, Term.Times(1, X), Term.Times(-1, Y));
        AtLeastIf(into, order, 1, afterX, Term.Times(1, Y), Term.Times(-1, X));
        return order;
    }
}

/// <summary>Costs the gap of x against y + constant, and forbids a gap above the tolerance.</summary>
internal sealed class SoftComparison(int[] scope, Comparator comparator, long constant, long tolerance) : ArithmeticFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple) =>
        Comparison.Gap(tuple[0], comparator, tuple[1] + constant) is var gap && gap <= tolerance ? gap : Cost.Forbidden;

    protected override void Linearize(Decomposer into)
    {
        var (lowest, highest) = (1L - into.Sizes[Y], into.Sizes[X] - 1L);

        // A constant far outside the domains makes part of the gap unavoidable.
        var gaps = Array.ConvertAll([lowest, Math.Clamp(constant, lowest, highest), highest], difference =>
            Comparison.Gap(difference, comparator, constant)
        );
        var (least, most) = (gaps.Min(), Math.Min(tolerance, gaps.Max()));
        into.Add([], _ => most < least ? Cost.Forbidden : least);
        var gap = into.NewVariable(most - least + 1);
        into.Penalties.Add(gap);
        var strict = comparator is Comparator.Less or Comparator.Greater ? 1 : 0;
        if (comparator is not (Comparator.Less or Comparator.LessOrEqual))
            into.AtLeast(constant + strict - least, Term.Times(1, X), Term.Times(-1, Y), Term.Times(1, gap));
        if (comparator is not (Comparator.Greater or Comparator.GreaterOrEqual))
            into.AtLeast(strict - constant - least, Term.Times(1, Y), Term.Times(-1, X), Term.Times(1, gap));
    }
}

/// <summary>Costs a penalty unless one of two tasks ends before the other starts.</summary>
internal sealed class Disjunction(int[] scope, long lengthX, long lengthY, long penalty) : ArithmeticFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple) => tuple[0] >= tuple[1] + lengthY || tuple[1] >= tuple[0] + lengthX ? 0 : penalty;

    protected override void Linearize(Decomposer into) => into.Add([Order(into, lengthX, lengthY)], t => t[0] == 2 ? penalty : 0);
}

/// <summary>A hard disjunction of two tasks, each of which can be left out, at a cost, by starting it at its limit.</summary>
internal sealed class OptionalDisjunction(int[] scope, OptionalTask x, OptionalTask y) : ArithmeticFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        var (a, b) = (tuple[0], tuple[1]);
        if (a > x.Limit || b > y.Limit)
            return Cost.Forbidden;
        if (a < x.Limit && b < y.Limit)
            return a >= b + y.Length || b >= a + x.Length ? 0 : Cost.Forbidden;
        return Cost.Add(a == x.Limit ? x.Penalty : 0, b == y.Limit ? y.Penalty : 0);
    }

    protected override void Linearize(Decomposer into) =>
        into.Add([Order(into, x.Length, y.Length), LeftOut(into, X, x), LeftOut(into, Y, y)], t => t is [2, 0, 0] ? Cost.Forbidden : 0);

    private static int LeftOut(Decomposer into, int start, OptionalTask task)
    {
        var isOut = into.NewVariable(2);
        into.AtLeast(1 - task.Limit, Term.Times(-1, start), Term.Times(1, isOut));
        AtLeastIf(into, isOut, 1, task.Limit, Term.Times(1, start));
        into.Add([isOut], t => t[0] * task.Penalty);
        return isOut;
    }
}

internal readonly record struct OptionalTask(long Length, long Limit, long Penalty);
