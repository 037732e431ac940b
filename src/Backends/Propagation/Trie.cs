using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>A table of any shape as its sorted rows, with links that skip all rows of a common prefix.</summary>
internal sealed class Trie : ICompiledFunction
{
    private readonly int[] _values;

    // For each row and position, the next row that differs at or before that position.
    private readonly int[] _next;
    private readonly long[] _costs;
    private readonly long _default;

    private Trie(CostTable table, long top)
    {
        var arity = table.Arity;
        _costs = Array.ConvertAll(table.Costs, cost => Cost.Cap(cost, top));
        _default = table.HasDefault ? Cost.Cap(table.Default, top) : Cost.Forbidden;
        (_values, _next) = (new int[_costs.Length * arity], new int[_costs.Length * arity]);
        for (var row = _costs.Length - 1; row >= 0; row--)
        {
            var tuple = _values.AsSpan(row * arity, arity);
            table.CopyRow(row, tuple);
            var shared = row + 1 < _costs.Length ? tuple.CommonPrefixLength(_values.AsSpan((row + 1) * arity, arity)) : 0;
            for (var i = 0; i < arity; i++)
                _next[(row * arity) + i] = i < shared ? _next[((row + 1) * arity) + i] : row + 1;
        }
    }

    public static ICompiledFunction? Compile(CostFunction function, long top) =>
        function is TableFunction { Table: var table } ? new Trie(table.Compact(), top) : null;

    public Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
        where T : unmanaged, IBinaryInteger<T> => new Walk<T>(this, store, (TableFunction)function);

    private sealed class Walk<T>(Trie trie, CostStore<T> store, TableFunction function) : TablePropagator<T>(store, function)
        where T : unmanaged, IBinaryInteger<T>
    {
        // For each position, its value of least weight, and the least weight of the positions from there on.
        private readonly int[] _cheapest = new int[function.Variables.Length];
        private readonly T[] _tails = new T[function.Variables.Length + 1];
        private int _target;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void FindMinima(int position, bool isFull, Span<T> minima)
        {
            for (var i = Scope.Length - 1; i >= 0; i--)
            {
                var least = i == position ? T.Zero : Store.Infinity;
                foreach (var b in i == position ? [] : Scope[i].Live)
                    if (Weights[Starts[i] + b] < least)
                        (least, _cheapest[i]) = (Weights[Starts[i] + b], b);
                _tails[i] = least + _tails[i + 1];
            }

            foreach (var a in Scope[_target = position].Live)
                minima[a] = Store.Infinity + Store.Infinity;
            var forAll = Descend(minima, 0, 0, trie._costs.Length, T.Zero);
            foreach (var a in Scope[position].Live)
                minima[a] = T.Min(forAll, minima[a]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Narrow(long cost) => cost == Cost.Forbidden ? Store.Infinity : T.CreateTruncating(cost);

        /// <summary>
        /// The least cost of the live tuples under a prefix. A tuple that leaves the trie has the default cost and is free from there on,
        /// so unlisted tuples are never enumerated. At the target's position the results go into the minima, and above it the result holds
        /// for all of the target's values.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private T Descend(Span<T> minima, int depth, int first, int end, T prefix)
        {
            var (arity, infinity, isTarget) = (Scope.Length, Store.Infinity, depth == _target);
            var unary = Scope[depth].Unary;
            var weights = Weights.AsSpan(Starts[depth]);
            var (least, listed, listsCheapest) = (infinity + infinity, 0, false);
            for (int row = first, next; row < end; row = next)
            {
                var b = trie._values[(row * arity) + depth];
                next = trie._next[(row * arity) + depth];
                Store.Ticks += 4;
                if (unary[b] >= infinity)
                    continue;
                (listed, listsCheapest) = (listed + 1, listsCheapest || b == _cheapest[depth]);
                var sum = isTarget ? prefix : prefix + weights[b];
                var cost = depth + 1 == arity ? sum + Narrow(trie._costs[row]) : Descend(minima, depth + 1, row, next, sum);
                if (isTarget)
                    minima[b] = T.Min(minima[b], cost);
                else
                    least = T.Min(least, cost);
            }

            if (listed == Scope[depth].Live.Length || trie._default == Cost.Forbidden)
                return least;
            var unlisted = prefix + T.CreateTruncating(trie._default) + _tails[depth + 1];
            if (!isTarget && !listsCheapest)
                return T.Min(least, unlisted + weights[_cheapest[depth]]);
            Store.Ticks += 2 * Sizes[depth];
            for (int b = 0, row = first; b < Sizes[depth]; b++)
            {
                if (row < end && trie._values[(row * arity) + depth] == b)
                    row = trie._next[(row * arity) + depth];
                else if (isTarget)
                    minima[b] = T.Min(minima[b], unlisted);
                else if (unary[b] < infinity)
                    least = T.Min(least, unlisted + weights[b]);
            }

            return least;
        }
    }
}
