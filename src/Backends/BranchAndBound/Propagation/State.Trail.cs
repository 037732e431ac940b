using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>The trail. A row is copied whole, the first time that it changes after a mark.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    private readonly List<Level> _levels = [];
    private SavedRow[] _savedRows = new SavedRow[64];
    private T[] _savedCosts = new T[1024];
    private int _savedRowCount;
    private int _savedCostCount;

    // Zero until the first mark, like every row's stamp, so that the root's own moves are not saved.
    private long _stamp;

    public override int Mark()
    {
        _levels.Add(new Level(_savedRowCount, _savedCostCount, _openCount, _constant));
        _stamp++;
        return _levels.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Undo(int mark)
    {
        var level = _levels[mark];
        _levels.RemoveRange(mark, _levels.Count - mark);
        Ticks += 4 * (_savedRowCount - level.Rows);
        fixed (T* costs = _savedCosts)
        {
            while (_savedRowCount > level.Rows)
            {
                ref var saved = ref _savedRows[--_savedRowCount];
                Rows<T, TLanes>.Copy(costs + (_savedCostCount -= saved.Stride), saved.Row, saved.Stride);
                if (saved.Owner != null)
                    saved.Owner->Size = saved.Size;
            }
        }

        while (_openCount < level.Open)
            Reopen(_open[_openCount++]);
        _constant = level.Constant;
        _stamp++;
        ClearEvents();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Save(Variable* x)
    {
        if (x->Stamp != _stamp)
            SaveRow(x->Unary, x->Stride, x);
        x->Stamp = _stamp;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Save(T* deltas, int stride, ref long stamp)
    {
        if (stamp != _stamp)
            SaveRow(deltas, stride, null);
        stamp = _stamp;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SaveRow(T* row, int stride, Variable* owner)
    {
        if (_savedRowCount == _savedRows.Length)
            Array.Resize(ref _savedRows, 2 * _savedRowCount);
        if (_savedCostCount + stride > _savedCosts.Length)
            Array.Resize(ref _savedCosts, 2 * (_savedCostCount + stride));
        _savedRows[_savedRowCount++] = new SavedRow
        {
            Row = row,
            Stride = stride,
            Owner = owner,
            Size = owner == null ? 0 : owner->Size,
        };
        fixed (T* costs = &_savedCosts[_savedCostCount])
            Rows<T, TLanes>.Copy(row, costs, stride);
        _savedCostCount += stride;
    }

    private readonly record struct Level(int Rows, int Costs, int Open, T Constant);

    private struct SavedRow
    {
        public T* Row;
        public Variable* Owner;
        public int Stride;
        public int Size;
    }
}
