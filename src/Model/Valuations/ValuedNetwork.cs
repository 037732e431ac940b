using MucWcsp.Tables;

namespace MucWcsp.Valuations;

/// <summary>
/// A network over any fair valuation structure, with Cooper and Schiex's generalised and directional arc consistency.
/// Both keep every assignment's valuation. A copy shares the tables until it changes them.
/// </summary>
internal sealed class ValuedNetwork<T>
{
    private readonly IValuationStructure<T> _structure;
    private readonly int[][] _tablesOn;
    private readonly bool[] _isOwned;

    public ValuedNetwork(IValuationStructure<T> structure, int[] sizes, IEnumerable<(int[] Scope, T[] Costs)> functions)
    {
        var all = functions.ToLookup(function => Math.Min(function.Scope.Length, 2));
        (_structure, Sizes) = (structure, sizes);
        Constant = all[0].Aggregate(structure.Bottom, (sum, function) => structure.Combine(sum, function.Costs[0]));
        Unary = Array.ConvertAll(sizes, size => Enumerable.Repeat(structure.Bottom, size).ToArray());
        foreach (var (scope, costs) in all[1])
            Unary[scope[0]] = [.. Unary[scope[0]].Zip(costs, structure.Combine)];
        (Scopes, Tables) = ([.. all[2].Select(function => function.Scope)], [.. all[2].Select(function => function.Costs)]);
        (_tablesOn, _isOwned) = (TableNetwork.Incidence(sizes.Length, Scopes), new bool[Tables.Length]);
    }

    private ValuedNetwork(ValuedNetwork<T> other)
    {
        (_structure, Sizes, Scopes, _tablesOn, Constant) = (other._structure, other.Sizes, other.Scopes, other._tablesOn, other.Constant);
        (Unary, Tables, _isOwned) = (
            Array.ConvertAll(other.Unary, costs => (T[])[.. costs]),
            [.. other.Tables],
            new bool[other.Tables.Length]
        );
        Array.Clear(other._isOwned);
    }

    public int[] Sizes { get; }

    public T Constant { get; set; }

    public T[][] Unary { get; }

    public int[][] Scopes { get; }

    public T[][] Tables { get; }

    public T LowerBound => Unary.Aggregate(Constant, (sum, costs) => _structure.Combine(sum, Least(costs)));

    public ValuedNetwork<T> Copy() => new(this);

    public T Least(IEnumerable<T> costs) => costs.Min(_structure)!;

    public IReadOnlyList<int> TablesOn(int variable) => _tablesOn[variable];

    /// <summary>Enforces GAC on a network that had it before the unary costs of some variables rose.</summary>
    public void EnforceArcConsistency(IEnumerable<int> changed, CancellationToken stop)
    {
        var pending = new SortedSet<int>(changed.SelectMany(x => _tablesOn[x]));
        while (pending.Count > 0)
        {
            stop.ThrowIfCancellationRequested();
            var f = pending.Min;
            pending.Remove(f);
            Absorb(f);
            for (var i = 0; i < Scopes[f].Length; i++)
                if (Project(f, i))
                    pending.UnionWith(_tablesOn[Scopes[f][i]]);
        }
    }

    /// <summary>Enforces DAC on the binary tables, so that costs flow towards the variables of lower index.</summary>
    public void EnforceDirectionalConsistency(CancellationToken stop)
    {
        for (var x = Sizes.Length - 1; x >= 0; x--)
        {
            stop.ThrowIfCancellationRequested();
            foreach (var f in _tablesOn[x].Where(f => Scopes[f].Length == 2 && Scopes[f].Min() == x))
            {
                var position = Array.IndexOf(Scopes[f], x);
                Extend(f, 1 - position);
                Project(f, position);
            }
        }
    }

    /// <summary>Moves to each value the least that its tuples cost. Returns whether a unary cost rose.</summary>
    public bool Project(int f, int position)
    {
        var unary = Unary[Scopes[f][position]];
        var least = Array.ConvertAll(unary, _ => _structure.Top);
        Visit(f, (tuple, cost) => least[tuple[position]] = IsWorse(least[tuple[position]], cost) ? cost : least[tuple[position]]);
        var rises = unary.Select((cost, a) => IsWorse(_structure.Combine(cost, least[a]), cost)).ToArray();
        if (!rises.Contains(true))
            return false;
        Rewrite(f, (tuple, cost) => rises[tuple[position]] ? _structure.Difference(cost, least[tuple[position]]) : cost);
        for (var a = 0; a < unary.Length; a++)
            unary[a] = _structure.Combine(unary[a], least[a]);
        return true;
    }

    /// <summary>Makes each tuple as bad as it can be without changing its total with its values' unary costs.</summary>
    public void Absorb(int f) => Rewrite(f, (tuple, cost) =>
        {
            var unary = _structure.Bottom;
            for (var i = 0; i < tuple.Length; i++)
                unary = _structure.Combine(unary, Unary[Scopes[f][i]][tuple[i]]);
            return _structure.Difference(_structure.Combine(cost, unary), unary) is var most && IsWorse(most, cost) ? most : cost;
        });

    private void Extend(int f, int position)
    {
        var unary = Unary[Scopes[f][position]];
        Rewrite(f, (tuple, cost) => _structure.Combine(cost, unary[tuple[position]]));
        for (var a = 0; a < unary.Length; a++)
            unary[a] = _structure.Difference(unary[a], unary[a]);
    }

    private bool IsWorse(T a, T b) => _structure.Compare(a, b) > 0;

    private void Visit(int f, Action<int[], T> visit)
    {
        var (sizes, tuple) = (Array.ConvertAll(Scopes[f], x => Sizes[x]), new int[Scopes[f].Length]);
        for (var row = 0; row < Tables[f].Length; row++, CostTable.Advance(tuple, sizes))
            visit(tuple, Tables[f][row]);
    }

    private void Rewrite(int f, Func<int[], T, T> cost)
    {
        if (!_isOwned[f])
            (Tables[f], _isOwned[f]) = ([.. Tables[f]], true);
        var row = 0;
        Visit(f, (tuple, old) => Tables[f][row++] = cost(tuple, old));
    }
}
