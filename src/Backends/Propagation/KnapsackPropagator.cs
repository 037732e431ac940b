using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>A linear constraint needs no compiling.</summary>
internal sealed class KnapsackKind : ICompiledFunction
{
    public static ICompiledFunction? Compile(CostFunction function, long top) =>
        function is LinearConstraint ? new KnapsackKind { MovesCosts = top <= KnapsackPropagator<long>.LargestCost } : null;

    private bool MovesCosts { get; init; }

    public Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
        where T : unmanaged, IBinaryInteger<T> => new KnapsackPropagator<T>(store, (LinearConstraint)function, MovesCosts);
}

/// <summary>
/// A linear constraint as a multiple-choice knapsack (Montalbano, de Givry and Katsirelos, 2022). It removes the values that do not fit.
/// Then it solves the linear relaxation over the unary costs and those that it holds, and if that gives a bound, moves it to the constant
/// and leaves the reduced costs on the values. It takes time in the number of values, whatever the size of the weights.
/// </summary>
internal sealed class KnapsackPropagator<T>(CostStore<T> store, LinearConstraint linear, bool movesCosts) : Propagator<T>(store, linear)
    where T : unmanaged, IBinaryInteger<T>
{
    /// <summary>Up to here, sums of a few costs fit 64 bits and their products with a use 128.</summary>
    public const long LargestCost = 1L << 58;

    // A tuple that fits costs the sum of what its values hold, less what was paid out to the constant.
    private readonly TrailedRow<T>[] _held = Array.ConvertAll(linear.Uses, uses => store.NewRow(uses.Length));
    private readonly TrailedRow<T> _paid = store.NewRow(1);
    private readonly long[] _leastUses = new long[linear.Uses.Length];
    private readonly int[] _choices = new int[linear.Uses.Length];
    private (long Cost, long Use)[] _steps = new (long, long)[linear.Uses.Length];
    private double[] _slopes = new double[linear.Uses.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Revise(Supports wanted)
    {
        var slack = linear.Capacity;
        for (var i = 0; i < Scope.Length; i++)
        {
            var (uses, least) = (linear.Uses[i], long.MaxValue);
            foreach (var a in Scope[i].Live)
                least = Math.Min(least, uses[a]);
            slack -= _leastUses[i] = least;
        }

        Store.Ticks += 20 * Scope.Length;
        if (slack < 0)
            LogFit();
        if (slack < 0 || !RemoveOverflows(slack))
            return false;
        if (Open == 1)
            return ProjectOnLast();
        return !movesCosts || !Store.MayExtend || MoveCosts();
    }

    public override Int128 Moved(ReadOnlySpan<int> tuple)
    {
        var moved = Int128.CreateTruncating(_paid.Values[0]);
        for (var i = 0; i < tuple.Length; i++)
            moved -= Int128.CreateTruncating(_held[i].Values[tuple[i]]);
        return moved;
    }

    /// <summary>⌈a·b / divisor⌉, for a positive divisor.</summary>
    private static Int128 Ceiling(long a, long b, long divisor)
    {
        if (Math.BigMul(a, b, out var low) == low >> 63)
            return (low / divisor) + (low % divisor > 0 ? 1 : 0);
        var (quotient, remainder) = Int128.DivRem((Int128)a * b, divisor);
        return quotient + (remainder > 0 ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long CostOf(int i, int a) => long.CreateTruncating(Scope[i].Unary[a] + _held[i].Values[a]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RemoveOverflows(long slack)
    {
        var isLogged = false;
        for (var i = 0; i < Scope.Length; i++)
        {
            Span<T> gains = [];
            foreach (var a in Scope[i].Live)
                if (linear.Uses[i][a] - _leastUses[i] > slack)
                    (gains = gains.IsEmpty ? Store.NewGains(Scope[i]) : gains)[a] = Store.Top;
            if (gains.IsEmpty)
                continue;
            if (!isLogged)
                LogFit();
            isLogged = true;
            if (!Store.Project(Scope[i]))
                return false;
        }

        return true;
    }

    private bool ProjectOnLast()
    {
        var (last, tuple) = (Array.FindIndex(Scope, x => x.IsOpen), _choices);
        for (var i = 0; i < tuple.Length; i++)
            tuple[i] = Scope[i].Live[0];
        var others = -Moved(tuple) - Int128.CreateTruncating(_held[last].Values[tuple[last]]);
        var gains = Store.NewGains(Scope[last]);
        foreach (var a in Scope[last].Live)
            gains[a] = T.Min(Store.Top, T.CreateSaturating(others + Int128.CreateTruncating(_held[last].Values[a])));
        LogMove(last, gains);
        return Store.Project(Scope[last]);
    }

    /// <summary>
    /// At any price of the resource, each variable has a best value, and their costs plus the price of their overload bound the cost from
    /// below. The relaxation's own price gives the best such bound.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MoveCosts()
    {
        var (cost, use) = FindPrice();
        var (bound, overload) = (-Int128.CreateTruncating(_paid.Values[0]), -linear.Capacity);
        for (var i = 0; i < Scope.Length; i++)
        {
            var (uses, best) = (linear.Uses[i], Scope[i].Live[0]);
            foreach (var a in Scope[i].Live[1..])
                if (Math.BigMul(CostOf(i, a) - CostOf(i, best), use) < Math.BigMul(cost, uses[best] - uses[a]))
                    best = a;
            (_choices[i], bound, overload) = (best, bound + CostOf(i, best), overload + uses[best]);
        }

        var paid = Ceiling(cost, overload, use);
        if (bound + paid <= 0)
            return true;
        if (bound + paid < Int128.CreateTruncating(Store.Top))
            return !HasHeadroom(cost, use, paid) || Apply(cost, use, T.CreateTruncating(paid), T.CreateTruncating(bound + paid));
        LogPrice(cost, use, Store.Top, reduces: false);
        return false;
    }

    private bool HasHeadroom(long cost, long use, Int128 paid)
    {
        var headroom = Int128.CreateTruncating(Store.Headroom);
        var fits = Int128.Abs(paid) <= Int128.Min(headroom, LargestCost);
        for (var i = 0; i < Scope.Length && fits; i++)
            fits = Ceiling(cost, linear.Uses[i][_choices[i]] - _leastUses[i], use) <= Int128.Min(headroom, LargestCost);
        return fits;
    }

    /// <summary>
    /// Each value holds the price of what it uses less than the best one, rounded up, and keeps the rest as its unary cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Apply(long cost, long use, T paid, T gain)
    {
        LogPrice(cost, use, gain, reduces: true);
        if (!Store.ProjectOnConstant(gain))
            return false;
        Store.Change(_paid)[0] = paid;
        Store.Ticks += 40 * Scope.Length;
        var (isConsistent, hasPassedHeadroom, floor) = (true, false, -T.Min(Store.Headroom, T.CreateSaturating(LargestCost)));
        for (var i = 0; i < Scope.Length && isConsistent; i++)
        {
            var least = CostOf(i, _choices[i]);
            var held = Store.Change(_held[i]);
            var unary = Store.Extend(Scope[i]);
            var gains = Store.NewGains(Scope[i]);
            var hasGains = false;
            foreach (var a in Scope[i].Live)
            {
                var total = CostOf(i, a) - least;
                var reduced = Reduced(i, a, total, cost, use);
                held[a] = T.CreateTruncating(total) - reduced;
                hasPassedHeadroom |= held[a] < floor && reduced < Store.Top;
                unary[a] = T.Min(unary[a], reduced);
                hasGains |= (gains[a] = reduced - unary[a]) > T.Zero;
            }

            isConsistent = !hasGains || Store.Project(Scope[i]);
        }

        Store.CountExtension(hasPassedHeadroom);
        return isConsistent;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Reduced(int i, int a, long total, long cost, long use) =>
        T.Min(Store.Top, T.CreateSaturating(total - Ceiling(cost, linear.Uses[i][_choices[i]] - linear.Uses[i][a], use)));

    private void LogFit() => Store.Log?.Write(Step.Fit, Store.Log.NumberOf(Function));

    /// <summary>For a proof: the move that pays the gain, and leaves the values their reduced costs or nothing.</summary>
    private void LogPrice(long cost, long use, T gain, bool reduces)
    {
        if (Store.Log is not { } log)
            return;
        log.Move(log.NumberOf(Function), Int128.CreateTruncating(gain), cost, use);
        for (var i = 0; i < Scope.Length; i++)
        {
            var amounts = Store.NewGains(Scope[i]);
            foreach (var a in Scope[i].Live)
                amounts[a] = (reduces ? Reduced(i, a, CostOf(i, a) - CostOf(i, _choices[i]), cost, use) : T.Zero) - Scope[i].Unary[a];
            if (amounts.ContainsAnyExcept(T.Zero))
                log.Amounts(Function, i, Scope[i], amounts, Store.Infinity);
        }

        log.EndMove();
    }

    /// <summary>
    /// From the cheapest values, steps along each variable's lower convex hull free the resource. The price, as cost over use, is that of
    /// the step that ends the overload when the cheapest go first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (long Cost, long Use) FindPrice()
    {
        var overload = -linear.Capacity;
        for (var i = 0; i < Scope.Length; i++)
        {
            var (uses, best) = (linear.Uses[i], Scope[i].Live[0]);
            foreach (var a in Scope[i].Live[1..])
                if (CostOf(i, a) < CostOf(i, best) || (CostOf(i, a) == CostOf(i, best) && uses[a] < uses[best]))
                    best = a;
            (_choices[i], overload) = (best, overload + uses[best]);
        }

        Store.Ticks += 20 * Scope.Length;
        var count = 0;
        for (var i = 0; i < Scope.Length && overload > 0; i++)
            for (var from = _choices[i]; NextOnHull(i, from) is var to and >= 0; from = to)
                AddStep(ref count, CostOf(i, to) - CostOf(i, from), linear.Uses[i][from] - linear.Uses[i][to]);
        Array.Sort(_slopes, _steps, 0, count);
        Store.Ticks += 40 * count;
        foreach (var step in _steps.AsSpan(0, count))
            if ((overload -= step.Use) <= 0)
                return step;
        return (0, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextOnHull(int i, int from)
    {
        var (uses, best, least) = (linear.Uses[i], -1, double.MaxValue);
        foreach (var a in Scope[i].Live)
            if (uses[a] < uses[from] && (CostOf(i, a) - CostOf(i, from)) / (double)(uses[from] - uses[a]) is var slope && slope < least)
                (best, least) = (a, slope);
        return best;
    }

    private void AddStep(ref int count, long cost, long use)
    {
        if (count == _steps.Length)
        {
            Array.Resize(ref _steps, 2 * count);
            Array.Resize(ref _slopes, 2 * count);
        }

        // Rounding in the slopes can pick a step that is not quite on the hull, but the price must not be negative.
        (_steps[count], _slopes[count]) = ((Math.Max(0, cost), use), (double)cost / use);
        count++;
    }
}
