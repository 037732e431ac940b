using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>The children of a cluster, as one search sees them.</summary>
internal sealed class Subtrees
{
    private const int RecordedValues = 1 << 20;

    private readonly Func<Cluster, SubtreeSearch> _newSearch;
    private readonly SearchState _state;
    private readonly Allowance _allowance;
    private readonly SubtreeSearch?[] _searches;
    private readonly int[][] _solutions;
    private readonly int[][] _keys;

    public Subtrees(Cluster cluster, SearchState state, Allowance allowance, Func<Cluster, SubtreeSearch> newSearch)
    {
        (Cluster, _newSearch, _state, _allowance, state.Eliminates) = (cluster, newSearch, state, allowance, cluster.Children.Count == 0);
        (_searches, _solutions) = (new SubtreeSearch?[cluster.Children.Count], new int[cluster.Children.Count][]);
        _keys = [.. cluster.Children.Select(child => new int[child.Separator.Length])];
    }

    public Cluster Cluster { get; }

    /// <summary>In a subtree, when its search must end by the state's ticks. The searches below it share that time.</summary>
    public long? Deadline { get; set; }

    /// <summary>Propagates, and replaces each subtree whose separator is assigned by its optimum.</summary>
    public bool Propagate(long upperBound)
    {
        if (!_state.Propagate(upperBound, reduce: true))
            return false;
        for (var i = 0; i < _keys.Length; i++)
        {
            var (child, key) = (Cluster.Children[i], _keys[i]);
            if (!ReadSeparator(child, key) || !HasOpen(child))
                continue;
            var moved = _state.MovedCost(child.Inner);
            var room = Math.Min(Cluster.Compiled.Top, upperBound - _state.LowerBound + moved);
            var good = child.Goods.GetValueOrDefault(key) ?? new Good(0, null);
            if (good.Solution is null && good.LowerBound < room)
            {
                // A search of the subtree waits until the cluster is assigned, when it has the least room.
                if (_state.SelectVariable(Cluster.IsOwn) >= 0)
                    continue;
                var search = _searches[i] ??= _newSearch(child.Cluster);
                var before = search.Ticks;
                good = search.Solve(key, good.LowerBound, room, Deadline - _state.Ticks ?? _allowance.Ticks);
                _state.Charge(search.Ticks - before);
                if (_allowance.IsSpent)
                    return false;
                if (child.Goods.Count < RecordedValues / (32 + child.Inner.Length))
                    child.Goods[[.. key]] = good;
            }

            if (good.LowerBound >= room)
                return false;
            _solutions[i] = good.Solution!;
            _state.Detach(child.Inner, good.LowerBound - moved);
            if (!_state.Propagate(upperBound, reduce: true))
                return false;
            i = -1;
        }

        return true;
    }

    public int[] Complete(int[] solution)
    {
        // Propagation can assign a whole subtree, which then is never detached.
        foreach (var (i, child) in Cluster.Children.Index().Where(child => child.Item.Inner.Any(x => _state.FixedValue(x) < 0)))
            for (var k = 0; k < child.Inner.Length; k++)
                solution[child.Inner[k]] = _solutions[i][child.Separator.Length + k];
        return solution;
    }

    private bool HasOpen(Subtree child)
    {
        foreach (var x in child.Inner)
            if (_state.IsOpen(x))
                return true;
        return false;
    }

    private bool ReadSeparator(Subtree child, int[] values)
    {
        for (var k = 0; k < values.Length; k++)
            if ((values[k] = _state.FixedValue(child.Separator[k])) < 0)
                return false;
        return true;
    }
}
