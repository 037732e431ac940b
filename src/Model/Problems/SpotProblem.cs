using System.Globalization;
using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Problems;

/// <summary>A photograph, and for each of its cameras the use of the recorder in hundredths.</summary>
internal sealed record Photograph(long Id, long Weight, long[] Cameras, long[] Uses)
{
    /// <summary>The value that leaves the photograph out. The others are positions in <see cref="Cameras"/>.</summary>
    public int LeftOut => Cameras.Length;

    public long Use(int value) => value == LeftOut ? 0 : Uses[value];
}

/// <summary>Photographs by position, and the tuples of their values that are forbidden, one after another.</summary>
internal sealed record CameraConflict(int[] Photographs, int[] Forbidden);

/// <summary>
/// A day of the SPOT5 satellite, with the recorder's capacity in hundredths. The network's functions are the weight of each
/// photograph, then the conflicts, then the recorder if a photograph uses it.
/// </summary>
internal sealed class SpotProblem(List<Photograph> photographs, List<CameraConflict> conflicts, long? capacity) : Problem
{
    public const int UseDecimals = 2;

    public IReadOnlyList<Photograph> Photographs => photographs;

    public IReadOnlyList<CameraConflict> Conflicts => conflicts;

    public long? Capacity => capacity;

    public override PlanObjective Objective => PlanObjective.Weight;

    public override string VariableWord => "photograph";

    public override string ValueWord => "camera";

    /// <summary>Hundredths as the number that a file has, without trailing zeros.</summary>
    public static decimal Amount(long hundredths) => hundredths / 100m;

    public long Load(IReadOnlyList<int> plan) => photographs.Select((photograph, x) => photograph.Use(plan[x])).Sum();

    public Network ToNetwork(string name, CancellationToken stop = default)
    {
        var (variables, pool, total) = (new VariableList(), new TablePool(), 0L);
        List<CostFunction> functions = new(photographs.Count + conflicts.Count + 1);
        foreach (var photograph in photographs)
        {
            stop.ThrowIfCancellationRequested();
            string[] cameras = [.. Array.ConvertAll(photograph.Cameras, camera => camera.ToString(CultureInfo.InvariantCulture)), "0"];
            var costs = new long[cameras.Length];
            total += costs[photograph.LeftOut] = photograph.Weight;
            functions.Add(new TableFunction([variables.Count], pool.Share([costs.Length], costs)) { Offset = -photograph.Weight });
            variables.Add(photograph.Id.ToString(CultureInfo.InvariantCulture), cameras.Length, cameras, isInterval: false);
        }

        Dictionary<int[], CostTable> tables = new(SequenceComparer.Instance);
        foreach (var (scope, forbidden) in conflicts)
        {
            stop.ThrowIfCancellationRequested();
            var sizes = Array.ConvertAll(scope, variables.SizeOf);
            int[] key = [sizes.Length, .. sizes, .. forbidden];
            if (!tables.TryGetValue(key, out var table))
                tables[key] = table = Forbidding(sizes, forbidden);
            functions.Add(new TableFunction(scope, table));
        }

        if (Recorder() is { } recorder)
            functions.Add(recorder);
        return new(name, variables, functions, total + 1, new CostUnits(offset: -total, maximize: true)) { Problem = this };
    }

    private static CostTable Forbidding(int[] sizes, int[] tuples)
    {
        var table = new TableBuilder(sizes, 0);
        for (var start = 0; start < tuples.Length; start += sizes.Length)
            table.Add(tuples.AsSpan(start, sizes.Length), Cost.Forbidden);
        return table.Build();
    }

    /// <summary>A knapsack asks for at least its capacity, so the signs are turned.</summary>
    private Knapsack? Recorder()
    {
        if (capacity is not { } room)
            return null;
        int[] scope = [.. Enumerable.Range(0, photographs.Count).Where(x => photographs[x].Uses.AsSpan().ContainsAnyExcept(0))];
        var recorded = Array.ConvertAll(scope, x => photographs[x]);
        List<Argument> arguments = [new(-room)];
        foreach (var photograph in recorded)
        {
            arguments.Add(new(photograph.Uses.Length));
            for (var a = 0; a < photograph.Uses.Length; a++)
                arguments.AddRange(new Argument(a), new Argument(-photograph.Uses[a]));
        }

        return scope is []
            ? null
            : new(scope, (i, a) => -recorded[i].Use(a), -room) { Name = "recorder", Call = new("knapsackp", arguments) };
    }
}
