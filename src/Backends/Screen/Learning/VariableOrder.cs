using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Screen;

/// <summary>
/// Chooses decisions: the variable that was in most of the recent conflicts, at the value that it last had. With large domains the activity
/// is divided by the domain's size, as in dom/wdeg, and that takes a scan where otherwise a heap serves.
/// </summary>
internal sealed class VariableOrder(Implications trail)
{
    private const double Decay = 0.95;

    // A domain past this size is halved: neighbouring values often behave alike, so half of them are refuted as easily as one.
    private const int LargestUnsplitDomain = 8;
    private const int MostScanned = 3000;

    private const int Outside = -1;
    private const int Idle = -2;

    private readonly List<int> _decidable = [];
    private double[] _activities = new double[16];
    private byte[] _phases = new byte[16];

    // A variable's place in the heap; outside it for now; or idle, which is never decided.
    private int[] _places = new int[16];
    private int[] _heap = new int[16];
    private int _heapSize;
    private int _large;
    private double _bump = 1;

    private bool Scans => 2 * _large > _decidable.Count && _decidable.Count <= MostScanned;

    public void AddVariable(int variable)
    {
        if (variable == _places.Length)
        {
            Array.Resize(ref _activities, 2 * variable);
            Array.Resize(ref _phases, 2 * variable);
            Array.Resize(ref _places, 2 * variable);
            Array.Resize(ref _heap, 2 * variable);
        }

        _places[variable] = Idle;
    }

    /// <summary>From now on a solution needs a value for the variable.</summary>
    public void Include(int variable)
    {
        if (_places[variable] != Idle)
            return;
        _decidable.Add(variable);
        _large += trail.Full[variable] >> LargestUnsplitDomain == 0 ? 0 : 1;
        _places[variable] = Outside;
        Insert(variable);
    }

    public void ExcludeAll()
    {
        foreach (var variable in _decidable)
            _places[variable] = Idle;
        _decidable.Clear();
        (_heapSize, _large) = (0, 0);
    }

    public void Prefer(int variable, int value) => _phases[variable] = (byte)value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bump(int variable)
    {
        _activities[variable] += _bump;
        if (_places[variable] > 0)
            Raise(variable, _places[variable]);
    }

    public void AgeActivities()
    {
        if ((_bump /= Decay) < 1e100)
            return;
        foreach (ref var activity in _activities.AsSpan())
            activity /= _bump;
        _bump = 1;
    }

    /// <summary>Called before a step on the variable is undone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(int variable, ulong domain)
    {
        if ((domain & (domain - 1)) == 0)
            _phases[variable] = (byte)BitOperations.TrailingZeroCount(domain);
        if (_places[variable] == Outside)
            Insert(variable);
    }

    /// <summary>Null when every variable that needs a value has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Literal? Next()
    {
        var variable = Scans ? Scan() : Top();
        if (variable < 0)
            return null;
        var domain = trail.Domains[variable];
        var choice = (domain & (1UL << _phases[variable])) is var phase and not 0 ? phase : domain & (0 - domain);
        if (BitOperations.PopCount(domain) <= LargestUnsplitDomain || !Scans)
            return new(variable, choice);
        var lower = (1UL << ((BitOperations.TrailingZeroCount(domain) + BitOperations.Log2(domain) + 1) / 2)) - 1;
        return new(variable, (lower & choice) != 0 ? lower : ~lower);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scan()
    {
        var (best, bestSize, bestActivity, floor) = (-1, 1, 0.0, _bump * 1e-9);
        foreach (var variable in _decidable)
        {
            var size = BitOperations.PopCount(trail.Domains[variable]);
            if (size > 1 && (_activities[variable] + floor) * bestSize > bestActivity * size)
                (best, bestSize, bestActivity) = (variable, size, _activities[variable] + floor);
        }

        trail.Ticks += 2 * _decidable.Count;
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Top()
    {
        while (_heapSize > 0 && trail.IsFixed(_heap[0]))
        {
            _places[_heap[0]] = Outside;
            var (last, place) = (_heap[--_heapSize], 0);
            for (var child = 1; child < _heapSize; place = child, child = (2 * child) + 1)
            {
                child += child + 1 < _heapSize && _activities[_heap[child + 1]] > _activities[_heap[child]] ? 1 : 0;
                if (_activities[_heap[child]] <= _activities[last])
                    break;
                _places[_heap[place] = _heap[child]] = place;
            }

            if (_heapSize > 0)
                _places[_heap[place] = last] = place;
            trail.Ticks += 30;
        }

        return _heapSize == 0 ? -1 : _heap[0];
    }

    private void Insert(int variable) => Raise(variable, _heapSize++);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Raise(int variable, int place)
    {
        for (; place > 0 && _activities[_heap[(place - 1) / 2]] < _activities[variable]; place = (place - 1) / 2)
            _places[_heap[place] = _heap[(place - 1) / 2]] = place;
        _places[_heap[place] = variable] = place;
        trail.Ticks += 8;
    }
}
