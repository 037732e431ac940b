using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// A table of three or more variables with an entry for each tuple. Each value remembers its last simple and its last full support, so a
/// revision that changes nothing takes time in the domains and not in the table.
/// </summary>
internal sealed class DenseTable(long[] costs) : ICompiledFunction
{
    // A larger table in which most tuples cost the same is walked faster as a trie.
    private const int LargestAlwaysDense = 128;
    private const int TuplesPerException = 8;

    public static ICompiledFunction? Compile(CostFunction function, long top) =>
        function is TableFunction { Table: var table }
        && (
            table.TupleCount <= LargestAlwaysDense
            || (table.IsDense && table.TupleCount <= (long)TuplesPerException * table.Compact().Costs.Length)
        )
            ? new DenseTable(Array.ConvertAll(table.AllCosts(), cost => Cost.Cap(cost, top)))
            : null;

    public Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
        where T : unmanaged, IBinaryInteger<T> => new Scan<T>(costs, store, (TableFunction)function);

    private sealed class Scan<T> : TablePropagator<T>
        where T : unmanaged, IBinaryInteger<T>
    {
        private readonly long[] _costs;
        private readonly int[] _strides;

        // For each value and kind of support, the row of the support and then its tuple.
        private readonly int[] _supports;
        private readonly int[] _tuple;
        private int _target;
        private int _support;
        private T _least;
        private T _enough;

        public Scan(long[] costs, CostStore<T> store, TableFunction function)
            : base(store, function)
        {
            (_costs, _strides) = (costs, Array.ConvertAll(function.Variables, x => TableAlgebra.Stride(function, x)));
            (_supports, _tuple) = (new int[2 * Starts[^1] * (Scope.Length + 1)], new int[Scope.Length]);
            Array.Fill(_supports, -1);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override bool IsKnownSupported(int position, int value, ulong providers)
        {
            if (value >= 0)
                return Holds(SupportOf(position, value, providers != 0), providers);
            foreach (var a in Scope[position].Live)
                if (!Holds(SupportOf(position, a, providers != 0), providers))
                    return false;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void FindMinima(int position, bool isFull, Span<T> minima)
        {
            _target = position;
            foreach (var a in Scope[position].Live)
            {
                // No tuple costs less than nothing, so one that reaches this ends the search.
                (_support, _enough) = (SupportOf(position, a, isFull), -Weights[Starts[position] + a]);
                if ((_least = CostOfSupport()) > _enough)
                {
                    _tuple[position] = a;
                    Descend(position == 0 ? 1 : 0, a * _strides[position], T.Zero);
                }

                minima[a] = _least;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Entry(int row) => _costs[row] == Cost.Forbidden ? Store.Infinity : T.CreateTruncating(_costs[row]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int SupportOf(int position, int value, bool isFull) =>
            ((2 * (Starts[position] + value)) + (isFull ? 1 : 0)) * (Scope.Length + 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool Holds(int start, ulong providers)
        {
            var support = _supports.AsSpan(start, Scope.Length + 1);
            Store.Ticks += 2 * Scope.Length;
            if (support[0] < 0)
                return false;
            var cost = Entry(support[0]);
            for (var i = 0; i < Scope.Length; i++)
            {
                if (Scope[i].Unary[support[i + 1]] >= (((providers >> i) & 1) != 0 ? T.One : Store.Infinity))
                    return false;
                cost -= Deltas.Values[Starts[i] + support[i + 1]];
            }

            return cost == T.Zero;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T CostOfSupport()
        {
            var support = _supports.AsSpan(_support, Scope.Length + 1);
            Store.Ticks += 3 * Scope.Length;
            if (support[0] < 0)
                return Store.Infinity + Store.Infinity;
            var cost = Entry(support[0]);
            for (var i = 0; i < Scope.Length; i++)
            {
                if (Scope[i].Unary[support[i + 1]] >= Store.Infinity)
                    return Store.Infinity + Store.Infinity;
                cost += i == _target ? T.Zero : Weights[Starts[i] + support[i + 1]];
            }

            return cost;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Descend(int depth, int row, T prefix)
        {
            var weights = Weights.AsSpan(Starts[depth]);
            var (next, stride) = (depth + 1 == _target ? depth + 2 : depth + 1, _strides[depth]);
            Store.Ticks += 8 + (2 * Scope[depth].Live.Length);
            foreach (var b in Scope[depth].Live)
            {
                _tuple[depth] = b;
                if (next < Scope.Length)
                {
                    Descend(next, row + (b * stride), prefix + weights[b]);
                }
                else if (prefix + weights[b] + Entry(row + (b * stride)) is var cost && cost < _least)
                {
                    (_least, _supports[_support]) = (cost, row + (b * stride));
                    for (var i = 0; i < _tuple.Length; i++)
                        _supports[_support + 1 + i] = _tuple[i];
                }

                if (_least <= _enough)
                    return;
            }
        }
    }
}
