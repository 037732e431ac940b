using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>
/// A table of at most 64 tuples, such as a short clause or a gate. Any set of its tuples is one word, and those that have a cost at present
/// are kept on the trail, so a few bit operations show that all supports hold.
/// </summary>
internal sealed class SmallTable : ICompiledFunction
{
    private const int MostTuples = 64;

    private readonly long[] _costs;

    // The values of all positions are numbered in a row. These are the tuples with each value, and the values of each tuple.
    private readonly ulong[] _tuplesWith;
    private readonly int[] _valuesOf;

    private SmallTable(CostTable table, long top)
    {
        _costs = Array.ConvertAll(table.AllCosts(), cost => Cost.Cap(cost, top));
        (_tuplesWith, _valuesOf) = (new ulong[table.Sizes.Sum()], new int[_costs.Length * table.Arity]);
        for (var tuple = 0; tuple < _costs.Length; tuple++)
        {
            for (int i = table.Arity - 1, rest = tuple, start = _tuplesWith.Length; i >= 0; rest /= table.Sizes[i--])
            {
                start -= table.Sizes[i];
                _tuplesWith[_valuesOf[(tuple * table.Arity) + i] = start + (rest % table.Sizes[i])] |= 1UL << tuple;
            }
        }
    }

    public static ICompiledFunction? Compile(CostFunction function, long top) =>
        function is TableFunction { Table: { TupleCount: <= MostTuples } table } ? new SmallTable(table, top) : null;

    public Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
        where T : unmanaged, IBinaryInteger<T> => new Masks<T>(this, store, (TableFunction)function);

    private sealed unsafe class Masks<T> : TablePropagator<T>
        where T : unmanaged, IBinaryInteger<T>
    {
        private readonly T[] _entries;
        private readonly ulong[] _tuplesWith;
        private readonly int[] _valuesOf;
        private readonly Value[] _values;
        private readonly ulong _givenFree;

        public Masks(SmallTable table, CostStore<T> store, TableFunction function)
            : base(store, function, spareLanes: 2)
        {
            _entries = Array.ConvertAll(table._costs, cost => cost == Cost.Forbidden ? store.Infinity : T.CreateTruncating(cost));
            (_tuplesWith, _valuesOf) = (table._tuplesWith, table._valuesOf);
            _values = new Value[_tuplesWith.Length];
            for (var i = 0; i < Scope.Length; i++)
                for (var a = 0; a < Sizes[i]; a++)
                    _values[Starts[i] + a] = new(Scope[i].Variable->Unary + a, _tuplesWith[Starts[i] + a], 1UL << i);
            for (var tuple = 0; tuple < _entries.Length; tuple++)
                _givenFree |= table._costs[tuple] == 0 ? 1UL << tuple : 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override bool IsKnownSupported(int position, int value, ulong providers)
        {
            // The row starts as zeros, so it holds the difference from the given table.
            var (supports, infinity) = (_givenFree ^ Unsafe.ReadUnaligned<ulong>(Deltas.Start + _values.Length), Store.Infinity);
            Store.Ticks += 4 + (2 * _values.Length);
            foreach (ref var other in _values.AsSpan())
            {
                var isOut = *other.Unary >= ((providers & other.Position) != 0 ? T.One : infinity);
                supports &= ~(other.Tuples & (0UL - (isOut ? 1UL : 0)));
            }

            if (value >= 0)
                return (supports & _tuplesWith[Starts[position] + value]) != 0;
            foreach (var a in Scope[position].Live)
                if ((supports & _tuplesWith[Starts[position] + a]) == 0)
                    return false;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void FindMinima(int position, bool isFull, Span<T> minima)
        {
            var (live, weights) = (LiveTuples(), Weights);
            foreach (var a in Scope[position].Live)
            {
                var least = Store.Infinity + Store.Infinity;
                for (var tuples = live & _tuplesWith[Starts[position] + a]; tuples != 0; tuples &= tuples - 1)
                {
                    var tuple = BitOperations.TrailingZeroCount(tuples);
                    least = T.Min(least, _entries[tuple] + SumOver(tuple, weights));
                }

                minima[a] = least - weights[Starts[position] + a];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Refresh(Span<T> deltas)
        {
            var changed = _givenFree;
            for (var tuples = LiveTuples(); tuples != 0; tuples &= tuples - 1)
            {
                var tuple = BitOperations.TrailingZeroCount(tuples);
                changed ^= (_entries[tuple] == SumOver(tuple, deltas) ? 1UL : 0) << tuple;
            }

            Unsafe.WriteUnaligned(Deltas.Start + _values.Length, changed);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T SumOver(int tuple, ReadOnlySpan<T> amounts)
        {
            var sum = T.Zero;
            foreach (var value in _valuesOf.AsSpan(tuple * Scope.Length, Scope.Length))
                sum += amounts[value];
            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ulong LiveTuples()
        {
            var live = ulong.MaxValue;
            for (var i = 0; i < Scope.Length; i++)
            {
                var allowed = 0UL;
                foreach (var b in Scope[i].Live)
                    allowed |= _tuplesWith[Starts[i] + b];
                live &= allowed;
            }

            Store.Ticks += Scope.Length * (3 + BitOperations.PopCount(live));
            return live;
        }

        private readonly struct Value(T* unary, ulong tuples, ulong position)
        {
            public readonly T* Unary = unary;
            public readonly ulong Tuples = tuples;
            public readonly ulong Position = position;
        }
    }
}
