using System.Numerics;
using System.Runtime.Intrinsics;

namespace MucWcsp.Backends.Propagation;

/// <summary>Some costs side by side. The row operations are written once over this, and compiled for each width.</summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf Load(T* source);

    static abstract TSelf All(T value);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary><paramref name="value"/> in the lanes where a is less than b, and zero elsewhere.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf value);

    static abstract bool AnyLess(TSelf a, TSelf b);

    void Store(T* destination);
}

internal readonly unsafe struct Lanes512<T>(Vector512<T> lanes) : ILanes<Lanes512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> _lanes = lanes;

    public static int Count => Vector512<T>.Count;

    public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a._lanes + b._lanes);

    public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a._lanes - b._lanes);

    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    public static Lanes512<T> All(T value) => new(Vector512.Create(value));

    public static Lanes512<T> Min(Lanes512<T> a, Lanes512<T> b) => new(Vector512.Min(a._lanes, b._lanes));

    public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) => new(Vector512.Max(a._lanes, b._lanes));

    public static Lanes512<T> IfLess(Lanes512<T> a, Lanes512<T> b, Lanes512<T> value) =>
        new(Vector512.LessThan(a._lanes, b._lanes) & value._lanes);

    public static bool AnyLess(Lanes512<T> a, Lanes512<T> b) => Vector512.LessThanAny(a._lanes, b._lanes);

    public void Store(T* destination) => _lanes.Store(destination);
}

/// <summary>The platform's usual width: 256 bits with AVX2, and 128 with SSE or NEON.</summary>
internal readonly unsafe struct NativeLanes<T>(Vector<T> lanes) : ILanes<NativeLanes<T>, T>
    where T : unmanaged
{
    private readonly Vector<T> _lanes = lanes;

    public static int Count => Vector<T>.Count;

    public static NativeLanes<T> operator +(NativeLanes<T> a, NativeLanes<T> b) => new(a._lanes + b._lanes);

    public static NativeLanes<T> operator -(NativeLanes<T> a, NativeLanes<T> b) => new(a._lanes - b._lanes);

    public static NativeLanes<T> Load(T* source) => new(Vector.Load(source));

    public static NativeLanes<T> All(T value) => new(new Vector<T>(value));

    public static NativeLanes<T> Min(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.Min(a._lanes, b._lanes));

    public static NativeLanes<T> Max(NativeLanes<T> a, NativeLanes<T> b) => new(Vector.Max(a._lanes, b._lanes));

    public static NativeLanes<T> IfLess(NativeLanes<T> a, NativeLanes<T> b, NativeLanes<T> value) =>
        new(Vector.LessThan(a._lanes, b._lanes) & value._lanes);

    public static bool AnyLess(NativeLanes<T> a, NativeLanes<T> b) => Vector.LessThanAny(a._lanes, b._lanes);

    public void Store(T* destination) => _lanes.Store(destination);
}

/// <summary>The portable fallback, which also carries 128-bit costs.</summary>
internal readonly unsafe struct OneLane<T>(T lane) : ILanes<OneLane<T>, T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly T _lane = lane;

    public static int Count => 1;

    public static OneLane<T> operator +(OneLane<T> a, OneLane<T> b) => new(a._lane + b._lane);

    public static OneLane<T> operator -(OneLane<T> a, OneLane<T> b) => new(a._lane - b._lane);

    public static OneLane<T> Load(T* source) => new(*source);

    public static OneLane<T> All(T value) => new(value);

    public static OneLane<T> Min(OneLane<T> a, OneLane<T> b) => new(T.Min(a._lane, b._lane));

    public static OneLane<T> Max(OneLane<T> a, OneLane<T> b) => new(T.Max(a._lane, b._lane));

    public static OneLane<T> IfLess(OneLane<T> a, OneLane<T> b, OneLane<T> value) => a._lane < b._lane ? value : default;

    public static bool AnyLess(OneLane<T> a, OneLane<T> b) => a._lane < b._lane;

    public void Store(T* destination) => *destination = _lane;
}
