using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Raises the constant cost by fractional moves on the binary tables, towards virtual arc consistency (Cooper, de
/// Givry, Sánchez, Schiex and Zytnicki, 2008). The moves come from sequential message passing (TRW-S), whose fixed
/// points are VAC and which vectorises where the paper's algorithm does not. Floating point only proposes the
/// moves: they are rounded and applied in integers, so the reformulation is exact.
/// </summary>
internal sealed class VirtualArcConsistency
{
    private readonly TableNetwork _network;
    private readonly long _top;
    private readonly int[] _order;
    private readonly float[][] _beliefs;
    private readonly List<Side>[] _earlier;
    private readonly List<Side>[] _later;
    private readonly Dictionary<TableFunction, Side> _firstSides = [];
    private readonly float[] _minima;

    public VirtualArcConsistency(TableNetwork network, long top)
    {
        (_network, _top, _order) = (network, top, DirectionalOrder.Of(network, top));
        _beliefs = Array.ConvertAll(network.Sizes, size => new float[Padded(size)]);
        (_earlier, _later) = (Array.ConvertAll(_order, _ => new List<Side>()), Array.ConvertAll(_order, _ => new List<Side>()));
        _minima = new float[Padded(network.Sizes.Max())];
        var ranks = TreeDecomposition.RanksIn(_order);
        foreach (var function in network.Functions)
        {
            if (function.Variables is [var only])
                for (var a = 0; a < network.Sizes[only]; a++)
                    _beliefs[only][a] += Math.Min(top, function.CostOf([a]));
            if (!CompiledNetwork.IsArc(function))
                continue;
            var (x, y) = (function.Variables[0], function.Variables[1]);
            Side first = NewSide(function, 0),
                second = NewSide(function, 1);
            (first.Twin, second.Twin, _firstSides[function]) = (second, first, first);
            (ranks[y] < ranks[x] ? _earlier : _later)[x].Add(first);
            (ranks[x] < ranks[y] ? _earlier : _later)[y].Add(second);
        }
    }

    public long Ticks { get; private set; }

    /// <summary>One pass forwards and one backwards. Returns an estimate of the cost gathered so far.</summary>
    public double Sweep()
    {
        foreach (var x in _order)
            Update(x, _earlier[x], _later[x]);
        double gathered = 0;
        for (var i = _order.Length - 1; i >= 0; i--)
            gathered += Update(_order[i], _later[_order[i]], _earlier[_order[i]]);
        return gathered;
    }

    /// <summary>A network in which every assignment that costs less than the top costs <paramref name="scale"/> times as much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableNetwork Reformulate(long scale)
    {
        long Scaled(long cost) => Math.Min(cost, _top) * scale;
        var unaries = Array.ConvertAll(_network.Sizes, size => new long[size]);
        List<TableFunction> functions = [];
        long constant = 0;
        void AddLifted(int[] scope, int[] sizes, long[] costs, Predicate<int> isForbidden)
        {
            var least = long.MaxValue;
            for (var i = 0; i < costs.Length; i++)
                least = Math.Min(least, costs[i]);
            for (var i = 0; i < costs.Length; i++)
                costs[i] = isForbidden(i) ? Cost.Forbidden : costs[i] - least;
            constant += least;
            functions.Add(new TableFunction(scope, CostTable.FromDense(sizes, costs)));
        }

        foreach (var function in _network.Functions)
        {
            if (function.Variables is [var only])
            {
                for (var a = 0; a < unaries[only].Length; a++)
                    unaries[only][a] += Scaled(function.CostOf([a]));
            }
            else if (_firstSides.TryGetValue(function, out var side))
            {
                var (rows, columns) = (
                    Round(side, scale, unaries[function.Variables[0]]),
                    Round(side.Twin, scale, unaries[function.Variables[1]])
                );
                var original = function.Table.AllCosts();
                var costs = new long[original.Length];
                for (int a = 0, i = 0; a < rows.Length; a++)
                    for (var b = 0; b < columns.Length; b++, i++)
                        costs[i] = Scaled(original[i]) - rows[a] - columns[b];
                AddLifted(function.Variables, function.Table.Sizes, costs, i => original[i] >= _top);
            }
            else
            {
                functions.Add(new TableFunction(function.Variables, function.Table.Map(Scaled)));
            }
        }

        for (var x = 0; x < unaries.Length; x++)
            AddLifted([x], [unaries[x].Length], unaries[x], _ => false);
        return constant < 0
            ? Unmoved()
            : new TableNetwork(_network.Sizes, [new TableFunction([], CostTable.FromDense([], [constant])), .. functions], _top * scale);

        // Rounding can leave the constant just below zero when there was nothing to gather.
        TableNetwork Unmoved() =>
            new(
                _network.Sizes,
                Array.ConvertAll(_network.Functions, f => new TableFunction(f.Variables, f.Table.Map(Scaled))),
                _top * scale
            );
    }

    private static int Padded(int size) => (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    private static long[] Round(Side side, long scale, long[] unary)
    {
        var deltas = new long[unary.Length];
        for (var a = 0; a < unary.Length; a++)
            unary[a] += deltas[a] = (long)Math.Round((double)side.Deltas[a] * scale);
        return deltas;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Side NewSide(TableFunction function, int position)
    {
        var (sizes, costs) = (function.Table.Sizes, function.Table.AllCosts());
        var (own, other, stride) = (sizes[position], sizes[1 - position], Padded(sizes[position]));
        var columns = new float[other * stride];
        for (var b = 0; b < other; b++)
            for (var a = 0; a < own; a++)
                columns[(b * stride) + a] = Math.Min(_top, costs[position == 0 ? (a * other) + b : (b * own) + a]);
        return new Side(columns, new float[stride], other);
    }

    /// <summary>Gathers the messages from one side of a variable, and shares out its costs to the other. Returns what it keeps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Update(int x, List<Side> from, List<Side> to)
    {
        var (belief, size) = (_beliefs[x], _network.Sizes[x]);
        foreach (var side in from)
        {
            Ticks += 40 + (side.Columns.Length / 3);
            for (var a = 0; a < belief.Length; a += Vector<float>.Count)
            {
                var least = ColumnMinima(ref side.Columns[a], belief.Length, side.Twin.Deltas, side.OtherSize);
                (new Vector<float>(belief, a) + least - new Vector<float>(side.Deltas, a)).CopyTo(belief, a);
                least.CopyTo(side.Deltas, a);
            }
        }

        var lowest = float.MaxValue;
        for (var a = 0; a < size; a++)
            lowest = Math.Min(lowest, belief[a]);
        var share = 1f / Math.Max(1, Math.Max(from.Count, to.Count));
        Array.Clear(_minima);
        for (var a = 0; a < size; a++)
            belief[a] -= to.Count * (_minima[a] = share * Math.Min(belief[a] - lowest, _top));
        foreach (var side in to)
            for (var a = 0; a < belief.Length; a += Vector<float>.Count)
                (new Vector<float>(side.Deltas, a) - new Vector<float>(_minima, a)).CopyTo(side.Deltas, a);
        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ColumnMinima(ref float first, int stride, float[] deltas, int rows)
    {
        // Two running minima, so that each step need not wait for the last.
        Vector<float> even = new(float.MaxValue),
            odd = Vector.LoadUnsafe(ref first, (nuint)((rows - 1) * stride)) - new Vector<float>(deltas[rows - 1]);
        for (var b = 0; b + 1 < rows; b += 2)
        {
            even = Vector.MinNative(even, Vector.LoadUnsafe(ref first, (nuint)(b * stride)) - new Vector<float>(deltas[b]));
            odd = Vector.MinNative(odd, Vector.LoadUnsafe(ref first, (nuint)((b + 1) * stride)) - new Vector<float>(deltas[b + 1]));
        }

        return Vector.MinNative(even, odd);
    }

    /// <summary>One variable's side of a binary table, with a row for each value of the other variable.</summary>
    private sealed class Side(float[] columns, float[] deltas, int otherSize)
    {
        public float[] Columns => columns;

        public float[] Deltas => deltas;

        public int OtherSize => otherSize;

        public Side Twin { get; set; } = null!;
    }
}
