using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>Earlier contents of rows. A row is copied whole, the first time that it changes after a mark.</summary>
internal unsafe struct Trail<T, TLanes>()
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private SavedRow[] _rows = new SavedRow[64];
    private T[] _costs = new T[1024];
    private int _costCount;

    public int Count { get; private set; }

    /// <summary>The size of <paramref name="owner"/>, if there is one, is saved with the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(T* row, int stride, Variable<T>* owner)
    {
        if (Count == _rows.Length)
            Array.Resize(ref _rows, 2 * Count);
        if (_costCount + stride > _costs.Length)
            Array.Resize(ref _costs, 2 * (_costCount + stride));
        _rows[Count++] = new SavedRow
        {
            Row = row,
            Stride = stride,
            Owner = owner,
            Size = owner == null ? 0 : owner->Size,
        };
        fixed (T* costs = &_costs[_costCount])
            Rows<T, TLanes>.Copy(row, costs, stride);
        _costCount += stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PopTo(int count)
    {
        fixed (T* costs = _costs)
        {
            while (Count > count)
            {
                ref var saved = ref _rows[--Count];
                Rows<T, TLanes>.Copy(costs + (_costCount -= saved.Stride), saved.Row, saved.Stride);
                if (saved.Owner != null)
                    saved.Owner->Size = saved.Size;
            }
        }
    }

    private struct SavedRow
    {
        public T* Row;
        public Variable<T>* Owner;
        public int Stride;
        public int Size;
    }
}
