using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>Tables as clauses: conflict clauses where few tuples are forbidden, and support clauses where many are.</summary>
internal static class TableEncoding
{
    private const int MostLayersAsHardTables = 24;

    /// <summary>The hard table holds, or else one of <paramref name="unless"/> does.</summary>
    public static void AddHard(SatModel model, int[] scope, HardTable table, params int[] unless)
    {
        var takes = Array.ConvertAll(scope, model.Takes);
        var rows = table.Tuples.Chunk(scope.Length);
        var count = CostTable.Product(table.Sizes);
        if (!table.IsPositive && (scope.Length != 2 || table.Tuples.Length <= 4 * table.Sizes.Max()))
        {
            foreach (var row in rows)
                model.Clause([.. unless, .. row.Select((a, i) => ~takes[i][a])]);
        }
        else if (scope.Length == 1)
        {
            model.Clause([.. unless, .. table.Tuples.Select(a => takes[0][a])]);
        }
        else if (scope.Length == 2)
        {
            AddSupports(model, takes, table, 0, unless);
            if (table.IsPositive && 4L * table.Tuples.Length < count)
                AddSupports(model, takes, table, 1, unless);
        }
        else
        {
            AddRows(model, takes, [.. rows], unless);
        }
    }

    /// <summary>
    /// Adds a soft table and returns its cost. It has a literal for each layer above the first, true when the layer
    /// is reached; the sum is then at least the table's cost, and equal to it when minimised.
    /// </summary>
    public static LinearSum AddSoft(SatModel model, TableFunction function, Layers layers)
    {
        var cost = new LinearSum { Constant = layers.Costs.FirstOrDefault() };
        if (layers.Costs.Length == 0)
            model.Clause();
        if (layers.Costs.Length == 0 || function.Variables.Length == 0)
            return cost;
        if (layers.Forbids && (function.Variables.Length == 1 || layers.Costs.Length <= MostLayersAsHardTables))
            AddHard(model, function.Variables, layers.AtMost(layers.Last));
        if (function.Variables is [var x])
        {
            foreach (var (a, takes) in model.Takes(x).Index())
                if (function.CostOf([a]) is var c && c <= layers.Costs[^1])
                    cost.Add(takes, c - layers.Costs[0]);
            return cost;
        }

        var reaches = new int[layers.Costs.Length];
        for (var layer = 1; layer < reaches.Length; layer++)
        {
            cost.Add(reaches[layer] = model.NewBoolean(), layers.Costs[layer] - layers.Costs[layer - 1]);
            if (layer > 1)
                model.Clause(~reaches[layer], reaches[layer - 1]);
            if (reaches.Length <= MostLayersAsHardTables)
                AddHard(model, function.Variables, layers.AtMost(layer - 1), reaches[layer]);
        }

        if (reaches.Length > MostLayersAsHardTables)
            AddTupleByTuple(model, function, layers, reaches);
        return cost;
    }

    /// <summary>With many layers, a hard table for each would repeat every tuple many times.</summary>
    private static void AddTupleByTuple(SatModel model, TableFunction function, Layers layers, int[] reaches)
    {
        var table = function.Table;
        var takes = Array.ConvertAll(function.Variables, model.Takes);
        int[] Paid(long cost) => layers.Of(cost) is var layer && layer <= layers.Last ? [reaches[layer]] : [];
        var row = new int[table.Arity];
        for (var r = 0; r < table.Costs.Length; r++)
        {
            table.CopyRow(r, row);
            if (table.Costs[r] > layers.Costs[0])
                model.Clause([.. Paid(table.Costs[r]), .. row.Select((a, i) => ~takes[i][a])]);
        }

        if (table.HasDefault && table.Default > layers.Costs[0])
            AddHard(model, function.Variables, new HardTable(table, 0, Math.Min(table.Default - 1, layers.Costs[^1])), Paid(table.Default));
    }

    private static void AddSupports(SatModel model, int[][] takes, HardTable table, int side, int[] unless)
    {
        var listed = table.Tuples.Chunk(2).ToLookup(row => row[side], row => takes[1 - side][row[1 - side]]);
        foreach (var (a, literal) in takes[side].Index())
        {
            if (table.IsPositive)
                model.Clause([.. unless, ~literal, .. listed[a]]);
            else if (listed.Contains(a))
                model.Clause([.. unless, ~literal, .. takes[1 - side].Except(listed[a])]);
        }
    }

    /// <summary>A literal for each allowed row, which implies its values; each value needs one of its rows.</summary>
    private static void AddRows(SatModel model, int[][] takes, int[][] rows, int[] unless)
    {
        var chosen = Array.ConvertAll(rows, _ => model.NewBoolean());
        for (var i = 0; i < takes.Length; i++)
        {
            var rowsWith = chosen.Index().ToLookup(row => rows[row.Index][i], row => row.Item);
            foreach (var (a, literal) in takes[i].Index())
            {
                model.Clause([.. unless, ~literal, .. rowsWith[a]]);
                foreach (var row in rowsWith[a])
                    model.Clause(~row, literal);
            }
        }
    }
}
