namespace MucWcsp.Tables;

/// <summary>
/// A network as the engines see it: tables, and beside them the global functions that have a propagator. A solution costs less than
/// <see cref="Top"/>.
/// </summary>
internal sealed class TableNetwork(int[] sizes, TableFunction[] functions, long top, CostFunction[]? globals = null)
{
    private CostFunction[]? _all;
    private int[][]? _globalsOn;
    private ResourceUse[][]? _resourceUses;
    private int[][]? _functionsOn;
    private int[][]? _neighbours;

    public int[] Sizes { get; } = sizes;

    public TableFunction[] Functions { get; } = functions;

    /// <summary>Each has at least two variables. Leaving them out gives a relaxation.</summary>
    public CostFunction[] Globals { get; } = globals ?? [];

    public LinearConstraint[] Linears { get; } = [.. (globals ?? []).OfType<LinearConstraint>()];

    /// <summary>For each variable, its uses of the <see cref="Linears"/>.</summary>
    public ResourceUse[][] ResourceUses => _resourceUses ??= ResourceUse.Of(Sizes.Length, Linears);

    /// <summary>The tables, and then the global functions.</summary>
    public CostFunction[] All => _all ??= [.. Functions, .. Globals];

    public long Top { get; } = top;

    /// <summary>What the tables without variables cost together.</summary>
    public long Constant => Cost.Sum(Functions.Where(function => function.Variables.Length == 0).Select(function => function.CostOf([])));

    public int LargestDomain => Sizes.Length == 0 ? 0 : Sizes.Max();

    public int[][] GlobalsOn => _globalsOn ??= Incidence(Sizes.Length, Array.ConvertAll(Globals, function => function.Variables));

    /// <summary>For each variable, the indexes of the tables that have it in their scope.</summary>
    public int[][] FunctionsOn => _functionsOn ??= Incidence(Sizes.Length, Array.ConvertAll(Functions, function => function.Variables));

    /// <summary>For each variable, the others that share a table with it.</summary>
    public int[][] Neighbours => _neighbours ??= FindNeighbours();

    /// <summary>For each element, the indexes of the sets that hold it.</summary>
    public static int[][] Incidence(int elements, int[][] sets)
    {
        var counts = new int[elements];
        foreach (var set in sets)
            foreach (var x in set)
                counts[x]++;
        var incidence = Array.ConvertAll(counts, count => count == 0 ? [] : new int[count]);
        for (var s = sets.Length - 1; s >= 0; s--)
            foreach (var x in sets[s])
                incidence[x][--counts[x]] = s;
        return incidence;
    }

    public long SumOfMinima() => Cost.Sum(Functions.Select(function => function.Table.Min()));

    public long Evaluate(ReadOnlySpan<int> assignment)
    {
        long total = 0;
        foreach (var function in All)
            total = Cost.Add(total, function.CostIn(assignment));
        return Cost.Cap(total, Top);
    }

    /// <summary>The network of some functions, with <paramref name="variables"/> renumbered from zero.</summary>
    public TableNetwork Restrict(int[] variables, IEnumerable<CostFunction> functions)
    {
        Dictionary<int, int> position = new(variables.Length);
        for (var i = 0; i < variables.Length; i++)
            position[variables[i]] = i;
        var renumbered = functions.Select(f => f.On(Array.ConvertAll(f.Variables, x => position[x]))).ToList();
        return new(
            Array.ConvertAll(variables, x => Sizes[x]),
            [.. renumbered.OfType<TableFunction>()],
            Top,
            [.. renumbered.Where(f => f is not TableFunction)]
        );
    }

    public TableNetwork With(long top) => new(Sizes, Functions, top, Globals);

    /// <summary>The variables that some function reads.</summary>
    public int[] UsedVariables()
    {
        var isUsed = new bool[Sizes.Length];
        foreach (var function in All)
            foreach (var x in function.Variables)
                isUsed[x] = true;
        return [.. Enumerable.Range(0, isUsed.Length).Where(x => isUsed[x])];
    }

    private int[][] FindNeighbours()
    {
        var seenFrom = new int[Sizes.Length];
        var neighbours = new int[Sizes.Length][];
        List<int> found = [];
        for (var x = 0; x < neighbours.Length; x++)
        {
            found.Clear();
            seenFrom[x] = x + 1;
            foreach (var f in FunctionsOn[x])
            {
                foreach (var y in Functions[f].Variables)
                {
                    if (seenFrom[y] != x + 1)
                        found.Add(y);
                    seenFrom[y] = x + 1;
                }
            }

            neighbours[x] = [.. found];
        }

        return neighbours;
    }
}
