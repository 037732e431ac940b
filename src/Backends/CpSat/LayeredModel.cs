using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>The optimisation model of a network of tables: a literal for each layer, and conflicts between values as cliques.</summary>
internal static class LayeredModel
{
    /// <summary>Whether CP-SAT's bounds on the sum are exact.</summary>
    public static bool IsExact(IEnumerable<TableFunction> functions, long top) =>
        functions.Sum(f => (double)f.Table.MaxBelow(top) * (f.Variables.Length == 1 ? f.Table.Sizes[0] : 1)) <= Trust.LargestObjective;

    /// <summary>A binary table that only forbids, and no more pairs than make sense as single conflicts.</summary>
    private static bool IsConflictTable(TableFunction function, Layers layers) =>
        function.Variables.Length == 2
        && layers is { Costs: [0] }
        && layers.AtMost(0) is { IsPositive: false } hard
        && hard.Tuples.Length <= 4 * hard.Sizes.Max();

    public static (SatModel Model, LinearSum Cost) Build(TableNetwork network, long top, CancellationToken stop, Nogoods? nogoods = null)
    {
        var model = new SatModel(network.Sizes);
        foreach (var (x, a) in nogoods?.Removals ?? [])
            model.Clause(~model.Takes(x)[a]);
        foreach (var clause in nogoods?.Clauses ?? [])
            model.Clause(clause.SelectMany(literal => model.Takes(literal.Variable).Where((_, a) => ((literal.Values >> a) & 1) != 0)));
        return (model, Add(model, network, top, stop));
    }

    /// <summary>Adds the network, in which a function that costs <paramref name="top"/> forbids, and returns its cost.</summary>
    public static LinearSum Add(SatModel model, TableNetwork network, long top, CancellationToken stop)
    {
        var cost = new LinearSum();
        Dictionary<CostTable, Layers> shared = [];
        var cliques = network.Sizes.Sum(size => (long)size) <= ConflictCliques.MostValues ? new ConflictCliques(network.Sizes) : null;
        foreach (var function in network.Functions)
        {
            stop.ThrowIfCancellationRequested();
            if (!shared.TryGetValue(function.Table, out var layers))
                shared[function.Table] = layers = new Layers(function.Table, top);
            if (cliques is null || !IsConflictTable(function, layers))
                cost.Add(TableEncoding.AddSoft(model, function, layers));
            else
                foreach (var pair in layers.AtMost(0).Tuples.Chunk(2))
                    cliques.Add(function.Variables[0], pair[0], function.Variables[1], pair[1]);
        }

        foreach (var clique in cliques?.Cover(stop) ?? [])
            model.AtMostOne(clique.Select(value => model.Takes(value.Variable)[value.Value]));
        foreach (var linear in network.Linears)
            LinearEncoding.Add(model, linear);
        return cost;
    }
}
