using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.Proving;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Raises the constant cost by fractional moves on tables of any arity, towards virtual arc consistency (Cooper, de Givry, Sánchez, Schiex
/// and Zytnicki, 2008). The moves come from sequential reweighted message passing (Kolmogorov, 2015), whose fixed points are VAC and which
/// vectorises where the paper's algorithm does not. Floating point only proposes the moves: they are rounded and applied in integers, so
/// the reformulation is exact.
/// </summary>
internal sealed class VirtualArcConsistency
{
    private const int LargestExpanded = 1 << 8;

    private readonly TableNetwork _network;
    private readonly long _top;
    private readonly int[] _order;
    private readonly float[][] _beliefs;

    // A variable's sides of the tables that have an earlier variable, and of those that have a later one.
    private readonly List<Side>[] _earlier;
    private readonly List<Side>[] _later;
    private readonly Side[]?[] _sidesOf;
    private readonly Dictionary<(CostTable, int), float[]> _columns = [];
    private readonly float[] _shares;
    private float[] _rows = [];

    public VirtualArcConsistency(TableNetwork network, long top)
    {
        (_network, _top, _order, _sidesOf) = (network, top, DirectionalOrder.Of(network, top), new Side[]?[network.Functions.Length]);
        _beliefs = Array.ConvertAll(network.Sizes, size => new float[Padded(size)]);
        (_earlier, _later) = (Array.ConvertAll(_order, _ => new List<Side>()), Array.ConvertAll(_order, _ => new List<Side>()));
        _shares = new float[Padded(network.LargestDomain)];
        var ranks = TreeDecomposition.RanksIn(_order);
        foreach (var (f, function) in network.Functions.Index())
        {
            for (var a = 0; function.Variables is [var only] && a < network.Sizes[only]; a++)
                _beliefs[only][a] += Math.Min(top, function.CostOf([a]));
            if (!Takes(function))
                continue;
            var sides = _sidesOf[f] = new Side[function.Variables.Length];
            foreach (var (i, x) in function.Variables.Index())
            {
                sides[i] = new Side(ColumnsOf(function.Table, i), new float[_beliefs[x].Length], network.Sizes[x], sides);
                if (Array.Exists(function.Variables, y => ranks[y] < ranks[x]))
                    _earlier[x].Add(sides[i]);
                if (Array.Exists(function.Variables, y => ranks[y] > ranks[x]))
                    _later[x].Add(sides[i]);
            }
        }
    }

    public long Ticks { get; private set; }

    public static bool Takes(TableFunction function) =>
        function.Variables.Length > 1
        && (CompiledNetwork.IsArc(function) || function.Table.IsDense || function.Table.TupleCount <= LargestExpanded);

    /// <summary>One pass forwards and one backwards. Returns an estimate of the cost gathered so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep()
    {
        foreach (var x in _order)
            Update(x, _earlier[x], _later[x]);
        double gathered = 0;
        for (var i = _order.Length - 1; i >= 0; i--)
            gathered += Update(_order[i], _later[_order[i]], _earlier[_order[i]]);
        return gathered;
    }

    /// <summary>
    /// A network in which every assignment that costs less than the top costs <paramref name="scale"/> times as much. Null if rounding has
    /// left the constant below zero, as when there was nothing to gather.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableNetwork? Reformulate(long scale, ProofLog? log = null)
    {
        log?.Whole(_network, _top * scale, scale);
        var unaries = Array.ConvertAll(_network.Sizes, size => new long[size]);
        List<TableFunction> functions = [];
        foreach (var unary in _network.Functions.Where(function => function.Variables.Length == 1))
            for (var (costs, a) = (unaries[unary.Variables[0]], 0); a < costs.Length; a++)
                costs[a] = Math.Min(costs[a] + (Math.Min(unary.CostOf([a]), _top) * scale), _top * scale);
        var (constant, numbers) = (Int128.Zero, log is null ? null : Numbering.Of(_network));
        foreach (var (f, function) in _network.Functions.Index().Where(function => function.Item.Variables.Length != 1))
        {
            if (_sidesOf[f] is { } sides)
            {
                long[][] deltas = Array.ConvertAll(sides, side => Rounded(side, scale));
                functions.Add(Moved(function, deltas, scale, unaries, out var least));
                constant += least;
                log?.Move(numbers![function], least, deltas);
            }
            else
            {
                functions.Add(new TableFunction(function.Variables, function.Table.Map(cost => Math.Min(cost, _top) * scale)));
            }
        }

        for (var x = 0; x < unaries.Length; x++)
        {
            var least = unaries[x].Min();
            log?.Write(Step.Least, x);
            constant += least;
            functions.Add(
                new TableFunction([x], CostTable.FromDense([unaries[x].Length], Array.ConvertAll(unaries[x], cost => cost - least)))
            );
        }

        var gathered = new TableFunction([], CostTable.FromDense([], [long.CreateSaturating(constant)]));
        return constant < 0 ? null : new TableNetwork(_network.Sizes, [gathered, .. functions], _top * scale, _network.Globals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long[] Rounded(Side side, long scale)
    {
        var deltas = new long[side.Size];
        for (var a = 0; a < deltas.Length; a++)
            deltas[a] = (long)Math.Round(Math.Clamp(side.Deltas[a], -4.0 * _top, 4.0 * _top) * scale);
        return deltas;
    }

    private static int Padded(int size) => (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TableFunction Moved(TableFunction function, long[][] moved, long scale, long[][] unaries, out long least)
    {
        var original = function.Table.AllCosts();
        var (costs, length) = (new long[original.Length], 1);
        foreach (var (i, deltas) in moved.Index())
        {
            // The deltas of each prefix are spread out in place, from the back.
            var unary = unaries[function.Variables[i]];
            for (var a = 0; a < deltas.Length; a++)
                unary[a] += deltas[a];
            for (var row = length - 1; row >= 0; row--)
                for (var (a, prefix) = (0, costs[row]); a < deltas.Length; a++)
                    costs[(row * deltas.Length) + a] = prefix + deltas[a];
            length *= deltas.Length;
        }

        least = long.MaxValue;
        for (var row = 0; row < costs.Length; row++)
            least = Math.Min(least, costs[row] = (Math.Min(original[row], _top) * scale) - costs[row]);
        for (var row = 0; row < costs.Length; row++)
            costs[row] = original[row] >= _top ? Cost.Forbidden : costs[row] - least;
        return new TableFunction(function.Variables, CostTable.FromDense(function.Table.Sizes, costs));
    }

    /// <summary>The table with a row for each tuple of the other positions, and a lane for each value of this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] ColumnsOf(CostTable table, int position)
    {
        if (_columns.TryGetValue((table, position), out var columns))
            return columns;
        var (costs, own, after) = (table.AllCosts(), table.Sizes[position], (int)CostTable.Product(table.Sizes.AsSpan(position + 1)));
        var (stride, rows) = (Padded(own), costs.Length / own);
        columns = _columns[(table, position)] = new float[rows * stride];
        if (_rows.Length < rows)
            _rows = new float[rows];
        for (int before = 0, entry = 0; before < rows; before += after)
            for (var a = 0; a < own; a++)
                for (var row = before; row < before + after; row++)
                    columns[(row * stride) + a] = Math.Min(_top, costs[entry++]);
        Ticks += 3L * costs.Length;
        return columns;
    }

    /// <summary>Gathers the messages from one side of a variable, and shares out its costs to the other. Returns what it keeps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Update(int x, List<Side> from, List<Side> to)
    {
        var (belief, size) = (_beliefs[x], _network.Sizes[x]);
        foreach (var side in from)
        {
            var others = OthersDeltas(side);
            Ticks += 15 + (side.Columns.Length / 6);
            for (var a = 0; a < belief.Length; a += Vector<float>.Count)
            {
                var least = ColumnMinima(ref side.Columns[a], belief.Length, others);
                (new Vector<float>(belief, a) + least - new Vector<float>(side.Deltas, a)).CopyTo(belief, a);
                least.CopyTo(side.Deltas, a);
            }
        }

        var lowest = float.MaxValue;
        for (var a = 0; a < size; a++)
            lowest = float.MinNative(lowest, belief[a]);
        var share = 1f / Math.Max(1, Math.Max(from.Count, to.Count));
        _shares.AsSpan(0, belief.Length).Clear();
        for (var a = 0; a < size; a++)
            belief[a] -= to.Count * (_shares[a] = share * float.MinNative(belief[a] - lowest, _top));
        foreach (var side in to)
            for (var a = 0; a < belief.Length; a += Vector<float>.Count)
                (new Vector<float>(side.Deltas, a) - new Vector<float>(_shares, a)).CopyTo(side.Deltas, a);
        Ticks += 20 + (3 * size);
        return lowest;
    }

    /// <summary>For each row of a side's columns, the sum of the other positions' deltas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<float> OthersDeltas(Side side)
    {
        if (side.All is [var first, var second])
            return first == side ? second.Deltas.AsSpan(0, second.Size) : first.Deltas.AsSpan(0, first.Size);
        var (rows, length) = (_rows, 1);
        rows[0] = 0;
        foreach (var other in side.All)
        {
            for (var row = length - 1; row >= 0 && other != side; row--)
                for (var (b, prefix) = (0, rows[row]); b < other.Size; b++)
                    rows[(row * other.Size) + b] = prefix + other.Deltas[b];
            length *= other == side ? 1 : other.Size;
        }

        Ticks += length;
        return rows.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ColumnMinima(ref float first, int stride, ReadOnlySpan<float> deltas)
    {
        // Two running minima, so that each step need not wait for the last.
        Vector<float> even = new(float.MaxValue),
            odd = Vector.LoadUnsafe(ref first, (nuint)((deltas.Length - 1) * stride)) - new Vector<float>(deltas[^1]);
        for (var b = 0; b + 1 < deltas.Length; b += 2)
        {
            even = Vector.MinNative(even, Vector.LoadUnsafe(ref first, (nuint)(b * stride)) - new Vector<float>(deltas[b]));
            odd = Vector.MinNative(odd, Vector.LoadUnsafe(ref first, (nuint)((b + 1) * stride)) - new Vector<float>(deltas[b + 1]));
        }

        return Vector.MinNative(even, odd);
    }

    /// <summary>One variable's side of a table.</summary>
    private sealed class Side(float[] columns, float[] deltas, int size, Side[] all)
    {
        public float[] Columns => columns;

        public float[] Deltas => deltas;

        public int Size => size;

        public Side[] All => all;
    }
}
