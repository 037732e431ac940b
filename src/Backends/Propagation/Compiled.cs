using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

/// <summary>A binary table's rows for each value of its first and of its second variable, and its mean soft cost.</summary>
internal sealed record Matrix(nint ByFirst, nint BySecond, double Mean);

/// <summary>Each binary table as padded rows in both directions, and every other function as its kind compiles it.</summary>
internal sealed unsafe class Compiled<T, TLanes> : CompiledNetwork
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly Arena _arena = new();
    private readonly Dictionary<CostTable, Matrix> _matrices = [];
    private readonly Dictionary<object, ICompiledFunction> _others = [];
    private readonly (double Lowest, double Highest) _means;

    public Compiled(TableNetwork network, long top, IReadOnlyList<FunctionKind> kinds, CancellationToken stop)
        : base(network, top)
    {
        Headroom = T.CreateTruncating(HeadroomOf(network, 8 * sizeof(T)));
        foreach (var function in network.All)
        {
            stop.ThrowIfCancellationRequested();
            if (function is TableFunction table && IsArc(table))
            {
                if (!_matrices.ContainsKey(table.Table))
                    _matrices[table.Table] = LayOut(table.Table);
            }
            else if (NeedsPropagator(function) && !_others.ContainsKey(KeyOf(function)))
            {
                _others[KeyOf(function)] =
                    kinds.Select(kind => kind(function, top)).FirstOrDefault(compiled => compiled is not null)
                    ?? throw new InvalidOperationException($"no propagator takes a {function.GetType().Name}");
            }
        }

        _means = (double.MaxValue, double.Epsilon);
        foreach (var matrix in _matrices.Values)
            _means = (Math.Min(_means.Lowest, matrix.Mean), Math.Max(_means.Highest, matrix.Mean));
    }

    private Compiled(TableNetwork part, Compiled<T, TLanes> whole)
        : base(part, whole.Top) =>
        (_arena, _matrices, _others, _means, Headroom) = (whole._arena, whole._matrices, whole._others, whole._means, whole.Headroom);

    public T Headroom { get; }

    /// <summary>The functions that get a propagator.</summary>
    public IEnumerable<(CostFunction Function, ICompiledFunction Compiled)> Others =>
        Network.All.Where(NeedsPropagator).Select(function => (function, _others[KeyOf(function)]));

    public static int Stride(int size) => (size + TLanes.Count - 1) / TLanes.Count * TLanes.Count;

    public override SearchState NewState(Consistency consistency, CancellationToken stop) => new State<T, TLanes>(this, consistency, stop);

    public override CompiledNetwork Part(TableNetwork part) => new Compiled<T, TLanes>(part, this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Narrow(long cost) => cost >= Top ? Rows<T, TLanes>.Infinity : T.CreateTruncating(cost);

    public Matrix MatrixOf(TableFunction function) => _matrices[function.Table];

    /// <summary>A binary table's mean soft cost, from 0 for the lowest such mean to at most 1 for the highest.</summary>
    public double Tightness(Matrix matrix) => (matrix.Mean - _means.Lowest) / _means.Highest;

    /// <summary>Two values are as far apart as their rows differ, over all binary tables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ValueOrder OrderValues(int variable)
    {
        var size = Network.Sizes[variable];
        if (size > Propagation.ValueOrder.LargestClustered)
            return Propagation.ValueOrder.ByIndex(size);
        var distances = new double[size, size];
        var top = TLanes.All(T.CreateTruncating(Math.Max(1, Top / 8)));
        var lanes = stackalloc T[TLanes.Count];
        foreach (var f in Network.FunctionsOn[variable])
        {
            var function = Network.Functions[f];
            if (!IsArc(function))
                continue;
            var rows = (T*)(function.Variables[0] == variable ? MatrixOf(function).ByFirst : MatrixOf(function).BySecond);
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

        return Propagation.ValueOrder.Cluster(distances);
    }

    private static bool NeedsPropagator(CostFunction function) =>
        function is not TableFunction table || (table.Variables.Length > 1 && !IsArc(table));

    /// <summary>Functions that share a table share its compiled form.</summary>
    private static object KeyOf(CostFunction function) => function is TableFunction table ? table.Table : function;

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
