using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>Moves of the variables in which <paramref name="values"/> differ from a start. None makes the assignment dearer.</summary>
internal sealed class StartMoves(TableNetwork network, int[] values, int[] start)
{
    // Moving a pair costs a pass over its table, so a larger one is left to the engines.
    private const int LargestPair = 1 << 14;

    private readonly long[] _room = Array.ConvertAll(network.Linears, linear => linear.Capacity - linear.LoadIn(values));

    /// <summary>Gives variables the start's value again where that costs nothing, so that a plan changes no more than it has to.</summary>
    public void GoBack()
    {
        for (var x = 0; x < values.Length; x++)
            if (HasMoved(x))
                TakeCheapest([x], [[start[x]], [values[x]]]);
    }

    /// <summary>
    /// Gives the open and the moved variables their cheapest values. Two that a hard table ties, such as the links of a duplex, can only
    /// move together.
    /// </summary>
    public void Settle(CancellationToken stop)
    {
        foreach (var function in network.Functions)
        {
            if (function.Variables is not [var x, var y] || !HasMoved(x) || !HasMoved(y) || function.Table.TupleCount > LargestPair)
                continue;
            stop.ThrowIfCancellationRequested();
            var allowed = function.Table.AllCosts().Index().Where(row => row.Item < network.Top).Select(row => row.Index).ToList();
            var columns = network.Sizes[y];
            if (allowed.Count <= network.Sizes[x] + columns)
                TakeCheapest([x, y], [[values[x], values[y]], .. allowed.Select(row => (int[])[row / columns, row % columns])]);
        }

        for (var x = 0; x < values.Length; x++)
        {
            stop.ThrowIfCancellationRequested();
            if (values[x] != start[x])
                TakeCheapest([x], Enumerable.Range(0, network.Sizes[x]).Prepend(values[x]).Select(a => (int[])[a]));
        }

        GoBack();
    }

    private bool HasMoved(int x) => start[x] >= 0 && values[x] != start[x];

    /// <summary>Of equally cheap tuples the first is taken. The present one must be among them.</summary>
    private void TakeCheapest(int[] scope, IEnumerable<int[]> tuples)
    {
        var functions = scope.SelectMany(x => network.FunctionsOn[x]).Distinct().Select(f => network.Functions[f]).ToArray();
        var (best, least) = (Array.ConvertAll(scope, x => values[x]), Cost.Forbidden);
        foreach (var tuple in tuples)
        {
            Assign(scope, tuple);
            var cost = scope.Any(x => network.ResourceUses[x].Any(use => _room[use.Resource] < 0)) ? Cost.Forbidden : 0;
            for (var i = 0; i < functions.Length && cost < least; i++)
                cost = Cost.Add(cost, functions[i].CostIn(values));
            if (cost < least)
                (best, least) = (tuple, cost);
        }

        Assign(scope, best);
    }

    private void Assign(int[] scope, int[] tuple)
    {
        for (var i = 0; i < scope.Length; i++)
        {
            foreach (var (resource, uses) in network.ResourceUses[scope[i]])
                _room[resource] -= uses[tuple[i]] - uses[values[scope[i]]];
            values[scope[i]] = tuple[i];
        }
    }
}
