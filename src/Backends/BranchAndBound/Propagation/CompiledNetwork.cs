using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MucWcsp.Tables;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>A network laid out for the search. It is immutable, so all searches and threads share its tables.</summary>
internal abstract class CompiledNetwork
{
    private const int LargestDenseBinary = 1 << 16;

    private readonly ValueOrder?[] _valueOrders;

    protected CompiledNetwork(TableNetwork network, long top)
    {
        (Network, Top, Order) = (network, top, DirectionalOrder.Of(network, top));
        _valueOrders = new ValueOrder?[network.Sizes.Length];
    }

    /// <summary>No two of its dense binary functions may have the same scope.</summary>
    public TableNetwork Network { get; }

    /// <summary>Costs from here on are forbidden.</summary>
    public long Top { get; }

    /// <summary>The variables in directional order: costs flow towards the first.</summary>
    public int[] Order { get; }

    /// <summary>
    /// Picks the narrowest lanes that hold the costs with room for the deltas, and the widest vectors that the domains fill.
    /// </summary>
    public static CompiledNetwork Create(TableNetwork network, long top, CancellationToken stop, bool vectorize = true)
    {
        if (!Fits(network, top, 64))
            return new Compiled<Int128, OneLane<Int128>>(network, top, stop);
        return Fits(network, top, 32) ? Create<int>(network, top, vectorize, stop) : Create<long>(network, top, vectorize, stop);
    }

    public static bool Fits(TableNetwork network, long top, int bits) => top <= Headroom(network, bits);

    public static bool IsArc(TableFunction function) =>
        function.Variables.Length == 2 && (function.Table.IsDense || function.Table.TupleCount <= LargestDenseBinary);

    public abstract SearchState NewState(Consistency consistency, CancellationToken stop);

    /// <summary>Compiles a network made of some of this one's tables, and shares those.</summary>
    public abstract CompiledNetwork Part(TableNetwork part);

    public abstract ValueOrder OrderValues(int variable);

    public ValueOrder ValueOrder(int variable) => _valueOrders[variable] ??= OrderValues(variable);

    /// <summary>
    /// A bound on the costs and on extensions, under which no sum of a tuple's deltas overflows or hides a forbidden cost.
    /// </summary>
    protected static Int128 Headroom(TableNetwork network, int bits)
    {
        var arity = network.Functions.Select(function => function.Variables.Length).Append(2).Max();
        return (Int128.One << (bits - 4)) / (arity * arity);
    }

    private static CompiledNetwork Create<T>(TableNetwork network, long top, bool vectorize, CancellationToken stop)
        where T : unmanaged, IBinaryInteger<T>
    {
        if (!vectorize || !Vector.IsHardwareAccelerated)
            return new Compiled<T, OneLane<T>>(network, top, stop);
        return Vector512.IsHardwareAccelerated && network.Sizes.DefaultIfEmpty().Average() > Vector<T>.Count
            ? new Compiled<T, Lanes512<T>>(network, top, stop)
            : new Compiled<T, NativeLanes<T>>(network, top, stop);
    }
}

/// <summary>A binary table's rows for each value of its first and of its second variable, and its mean soft cost.</summary>
internal sealed record Matrix(nint ByFirst, nint BySecond, double Mean);

/// <summary>Each binary table as padded rows in both directions, and every other table as a <see cref="Trie{T}"/>.</summary>
internal sealed unsafe class Compiled<T, TLanes> : CompiledNetwork
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly Arena _arena = new();
    private readonly Dictionary<CostTable, Matrix> _matrices = [];
    private readonly Dictionary<CostTable, Trie<T>> _tries = [];
    private readonly (double Lowest, double Highest) _means;

    public Compiled(TableNetwork network, long top, CancellationToken stop)
        : base(network, top)
    {
        DeltaFloor = -T.CreateTruncating(Headroom(network, 8 * sizeof(T)));
        foreach (var function in network.Functions.Where(function => function.Variables.Length > 1).DistinctBy(function => function.Table))
        {
            stop.ThrowIfCancellationRequested();
            if (IsArc(function))
                _matrices[function.Table] = LayOut(function.Table);
            else
                _tries[function.Table] = new Trie<T>(function.Table.Compact(), Narrow);
        }

        _means = (double.MaxValue, double.Epsilon);
        foreach (var matrix in _matrices.Values)
            _means = (Math.Min(_means.Lowest, matrix.Mean), Math.Max(_means.Highest, matrix.Mean));
    }

    private Compiled(TableNetwork part, Compiled<T, TLanes> whole)
        : base(part, whole.Top) =>
        (_arena, _matrices, _tries, _means, DeltaFloor) = (whole._arena, whole._matrices, whole._tries, whole._means, whole.DeltaFloor);

    public T DeltaFloor { get; }

    public static int Stride(int size) => (size + TLanes.Count - 1) / TLanes.Count * TLanes.Count;

    public override SearchState NewState(Consistency consistency, CancellationToken stop) => new State<T, TLanes>(this, consistency, stop);

    public override CompiledNetwork Part(TableNetwork part) => new Compiled<T, TLanes>(part, this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Narrow(long cost) => cost >= Top ? Rows<T, TLanes>.Infinity : T.CreateTruncating(cost);

    /// <summary>The table with one row for each value of <paramref name="variable"/>.</summary>
    public T* RowsOf(TableFunction function, int variable) =>
        (T*)(function.Variables[0] == variable ? _matrices[function.Table].ByFirst : _matrices[function.Table].BySecond);

    /// <summary>A binary table's mean soft cost, from 0 for the lowest such mean to at most 1 for the highest.</summary>
    public double Tightness(TableFunction function) => (_matrices[function.Table].Mean - _means.Lowest) / _means.Highest;

    public Trie<T> TrieOf(TableFunction function) => _tries[function.Table];

    /// <summary>Two values are as far apart as their rows differ, over all binary tables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ValueOrder OrderValues(int variable)
    {
        var size = Network.Sizes[variable];
        if (size > BranchAndBound.ValueOrder.LargestClustered)
            return BranchAndBound.ValueOrder.ByIndex(size);
        var distances = new double[size, size];
        var top = TLanes.All(T.CreateTruncating(Math.Max(1, Top / 8)));
        var lanes = stackalloc T[TLanes.Count];
        foreach (var f in Network.FunctionsOn[variable])
        {
            var function = Network.Functions[f];
            if (!IsArc(function))
                continue;
            var rows = RowsOf(function, variable);
            var stride = Stride(Network.Sizes[function.Variables[0] + function.Variables[1] - variable]);
            for (var a = 1; a < size; a++)
            {
                for (var b = 0; b < a; b++)
                {
                    TLanes sum = default;
                    for (var c = 0; c < stride; c += TLanes.Count)
                    {
                        TLanes p = TLanes.Min(top, TLanes.Load(rows + (a * stride) + c)),
                            q = TLanes.Min(top, TLanes.Load(rows + (b * stride) + c));
                        sum = TLanes.Min(sum + TLanes.Max(p - q, q - p), TLanes.All(Rows<T, TLanes>.Infinity >> 3));
                    }

                    sum.Store(lanes);
                    var total = T.Zero;
                    for (var lane = 0; lane < TLanes.Count; lane++)
                        total += lanes[lane];
                    distances[a, b] = distances[b, a] += double.CreateTruncating(total);
                }
            }
        }

        return BranchAndBound.ValueOrder.Cluster(distances);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix LayOut(CostTable table)
    {
        var (rows, columns, costs) = (table.Sizes[0], table.Sizes[1], table.AllCosts());
        var (rowStride, columnStride) = (Stride(columns), Stride(rows));
        T* byFirst = _arena.Allocate<T>((long)rows * rowStride),
            bySecond = _arena.Allocate<T>((long)columns * columnStride);
        double sum = 0;
        for (var a = 0; a < rows; a++)
        {
            for (var b = 0; b < columns; b++)
            {
                byFirst[(a * rowStride) + b] = bySecond[(b * columnStride) + a] = Narrow(costs[(a * columns) + b]);
                sum += costs[(a * columns) + b] < Network.Top ? Math.Min(Top, costs[(a * columns) + b]) : 0;
            }
        }

        return new Matrix((nint)byFirst, (nint)bySecond, sum / costs.Length);
    }
}
