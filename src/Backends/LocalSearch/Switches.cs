using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// A network seen as clients whose values need switches, each paid once if any client needs it. That is a count of the values used, a set
/// of facilities to open, and, with nested switches, a largest value. It is found from the tables alone: a gate is a variable whose dearer
/// values only allow more to its neighbours, and each step up its costs is a switch. Switches that are always needed together are one.
/// </summary>
internal sealed class Switches
{
    // The gates must carry nearly all costs that depend on more than one variable, or the engines would optimise the wrong thing.
    private const double LeastShareOfGates = 0.8;

    private readonly TableNetwork _network;
    private readonly long[]?[] _gateCosts;

    private Switches(TableNetwork network, long[]?[] gateCosts)
    {
        (_network, _gateCosts) = (network, gateCosts);
        Clients = [.. Enumerable.Range(0, gateCosts.Length).Where(x => gateCosts[x] is null)];
        First = new int[gateCosts.Length + 1];
        for (var x = 0; x < gateCosts.Length; x++)
            First[x + 1] = First[x] + (gateCosts[x] is null ? network.Sizes[x] : 0);
        VariableOf = [.. Clients.SelectMany(x => Enumerable.Repeat(x, network.Sizes[x]))];
        Links = Array.FindAll(network.Functions, f => f.Variables.Length > 1 && Array.TrueForAll(f.Variables, x => gateCosts[x] is null));
        Unary = new long[First[^1]];
        foreach (var function in network.Functions)
            for (var a = 0; function.Variables is [var x] && gateCosts[x] is null && a < network.Sizes[x]; a++)
                Unary[First[x] + a] = Cost.Cap(Cost.Add(Unary[First[x] + a], function.CostOf([a])), network.Top);
        Dictionary<int[], long> merged = new(SequenceComparer.Instance);
        for (var gate = 0; gate < gateCosts.Length; gate++)
            if (gateCosts[gate] is { } costs)
                Constant = Cost.Add(Constant, AddSteps(gate, costs, merged));
        (Users, Costs) = ([.. merged.Keys], [.. merged.Values]);
        Needs = TableNetwork.Incidence(First[^1], Users);
    }

    public TableNetwork Network => _network;

    public int[] Clients { get; }

    /// <summary>The clients' values are numbered through. This is each variable's first, and then the total.</summary>
    public int[] First { get; }

    public int[] VariableOf { get; }

    /// <summary>The clients' own costs.</summary>
    public long[] Unary { get; }

    /// <summary>The tables between clients.</summary>
    public TableFunction[] Links { get; }

    /// <summary>What the gates cost with every switch off.</summary>
    public long Constant { get; }

    public long[] Costs { get; }

    /// <summary>The values that need each switch.</summary>
    public int[][] Users { get; }

    /// <summary>The switches that each value needs.</summary>
    public int[][] Needs { get; }

    /// <summary>Whether this is facility location: no table links the clients, and no value needs two switches.</summary>
    public bool HasIndependentClients => Links.Length == 0 && Array.TrueForAll(Needs, needs => needs.Length <= 1);

    /// <summary>Null unless the network has this shape.</summary>
    public static Switches? Of(TableNetwork network)
    {
        if (network.Globals.Length > 0 || network.Top > Cost.Forbidden / 2 / (network.Sizes.Length + 1))
            return null;
        var (gateCosts, isClient) = (new long[]?[network.Sizes.Length], new bool[network.Sizes.Length]);
        Dictionary<(CostTable, int, bool), bool> booleans = [];
        double stake = 0;
        foreach (var x in Enumerable.Range(0, isClient.Length).OrderByDescending(x => network.FunctionsOn[x].Length))
        {
            if (isClient[x] || (gateCosts[x] = CostsAsGate(network, x, booleans)) is not { } costs)
                continue;
            stake += costs.Where(cost => cost < network.Top).Max();
            foreach (var y in network.Neighbours[x])
                isClient[y] = true;
        }

        if (stake == 0 || new Switches(network, gateCosts) is not { Costs.Length: > 1 } switches)
            return null;
        var rest =
            switches.Links.Length == 0
                ? 0
                : switches.Links.Sum(f => (double)f.Table.MaxBelow(network.Top))
                    + switches.Unary.Where(c => c < network.Top).Sum(c => (double)c);
        return stake >= LeastShareOfGates * (stake + rest) ? switches : null;
    }

    /// <summary>Gives the gates their cheapest values beside the clients'.</summary>
    public void SetGates(int[] assignment)
    {
        for (var gate = 0; gate < assignment.Length; gate++)
            if (_gateCosts[gate] is not null)
                TableAlgebra.ChooseCheapest(
                    gate,
                    Enumerable.Range(0, _network.Sizes[gate]),
                    Array.ConvertAll(_network.FunctionsOn[gate], f => _network.Functions[f]),
                    assignment
                );
    }

    private static int[] Levels(long[] costs, long top) =>
        [.. Enumerable.Range(0, costs.Length).Where(a => costs[a] < top).OrderBy(a => costs[a])];

    private static long[]? CostsAsGate(TableNetwork network, int x, Dictionary<(CostTable, int, bool), bool> booleans)
    {
        var functions = Array.ConvertAll(network.FunctionsOn[x], f => network.Functions[f]);
        if (
            (network.Sizes[x] > 2 && !Array.Exists(functions, f => f.Variables.Length == 1))
            || !Array.TrueForAll(functions, f => f.Variables.Length == 1 || CompiledNetwork.IsArc(f))
        )
            return null;
        var costs = TableAlgebra.Sum([x], [network.Sizes[x]], functions.Where(f => f.Variables.Length == 1));
        if (Levels(costs, network.Top) is not { Length: > 1 } levels)
            return null;
        bool Nests(TableFunction function, int[] order)
        {
            // Many Boolean gates share each table.
            var key = (function.Table, Array.IndexOf(function.Variables, x), order[0] == 0);
            if (costs.Length > 2 || !booleans.TryGetValue(key, out var isNested))
                booleans[key] = isNested = IsNested(function, x, order, network.Top);
            return isNested;
        }

        // A facility that costs nothing to open is a gate either way round, and has no switch.
        int[][] orders = costs is [var first, var second] && first == second ? [levels, [1, 0]] : [levels];
        return Array.Exists(orders, order => Array.TrueForAll(functions, f => f.Variables.Length == 1 || Nests(f, order))) ? costs : null;
    }

    /// <summary>Whether the table only forbids, each level allows what the one before does, and the last allows all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsNested(TableFunction function, int gate, int[] levels, long top)
    {
        var client = function.Variables[0] + function.Variables[1] - gate;
        var (costs, stride, step) = (function.Table.AllCosts(), TableAlgebra.Stride(function, gate), TableAlgebra.Stride(function, client));
        for (var a = 0; a < costs.Length / function.Table.Sizes[Array.IndexOf(function.Variables, gate)]; a++)
        {
            var level = 0;
            while (level < levels.Length - 1 && costs[(levels[level] * stride) + (a * step)] >= top)
                level++;
            for (; level < levels.Length; level++)
                if (costs[(levels[level] * stride) + (a * step)] != 0)
                    return false;
        }

        return true;
    }

    /// <summary>Returns the gate's least cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long AddSteps(int gate, long[] costs, Dictionary<int[], long> merged)
    {
        var levels = Levels(costs, _network.Top);
        for (var level = 1; level < levels.Length; level++)
        {
            List<int> users = [];
            foreach (var f in _network.FunctionsOn[gate])
            {
                if (_network.Functions[f] is not { Variables: [var x, var y] } function)
                    continue;
                var (client, table) = (x + y - gate, function.Table);
                for (var a = 0; a < _network.Sizes[client]; a++)
                    if (table.CostOf(x == gate ? [levels[level - 1], a] : [a, levels[level - 1]]) > 0)
                        users.Add(First[client] + a);
            }

            int[] sorted = [.. users.Order()];
            if (costs[levels[level]] - costs[levels[level - 1]] is var step and > 0 && sorted.Length > 0)
                merged[sorted] = merged.GetValueOrDefault(sorted) + step;
        }

        return costs[levels[0]];
    }
}
