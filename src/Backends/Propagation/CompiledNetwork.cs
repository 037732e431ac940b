using System.Numerics;
using System.Runtime.Intrinsics;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Propagation;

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
    public static CompiledNetwork Create(TableNetwork network, long top, CancellationToken stop, bool vectorize = true) =>
        Create(network, top, FunctionKinds.All, vectorize, stop);

    public static CompiledNetwork Create(
        TableNetwork network,
        long top,
        IReadOnlyList<FunctionKind> kinds,
        bool vectorize,
        CancellationToken stop
    )
    {
        if (!Fits(network, top, 64))
            return new Compiled<Int128, OneLane<Int128>>(network, top, kinds, stop);
        return Fits(network, top, 32)
            ? Create<int>(network, top, kinds, vectorize, stop)
            : Create<long>(network, top, kinds, vectorize, stop);
    }

    public static bool Fits(TableNetwork network, long top, int bits) => top <= HeadroomOf(network, bits);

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
    protected static Int128 HeadroomOf(TableNetwork network, int bits)
    {
        var arity = 2;
        foreach (var function in network.Functions)
            arity = Math.Max(arity, function.Variables.Length);
        return (Int128.One << (bits - 4)) / (arity * arity);
    }

    private static CompiledNetwork Create<T>(
        TableNetwork network,
        long top,
        IReadOnlyList<FunctionKind> kinds,
        bool vectorize,
        CancellationToken stop
    )
        where T : unmanaged, IBinaryInteger<T>
    {
        if (!vectorize || !Vector.IsHardwareAccelerated)
            return new Compiled<T, OneLane<T>>(network, top, kinds, stop);
        return Vector512.IsHardwareAccelerated && network.Sizes.DefaultIfEmpty().Average() > Vector<T>.Count
            ? new Compiled<T, Lanes512<T>>(network, top, kinds, stop)
            : new Compiled<T, NativeLanes<T>>(network, top, kinds, stop);
    }
}
