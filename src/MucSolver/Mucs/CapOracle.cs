using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Screen;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Mucs;

/// <summary>The hard constraint that one of the network's own functions costs at most so much.</summary>
internal sealed record CostCap(int Function, long Cost);

/// <summary>Decides sets of caps: on tables alone through the screen, and with a global function through its pieces in CP-SAT.</summary>
internal sealed class CapOracle(Network network, IBounds bounds, int seed)
{
    private const long ScreenConflicts = 1_000_000;

    private readonly Dictionary<(CostTable, long), HardTable> _tables = [];
    private readonly ScreenedBackend _backend = new(
        new Screen(network.Sizes, ScreenConflicts, bounds.Stop),
        new CpSatBackend(network.Sizes, seed, null, bounds),
        bounds.Statistics
    );

    public List<CostCap> AllAt(long cost) => [.. network.Functions.Select((_, f) => new CostCap(f, cost))];

    /// <summary>A solution, or else an unsatisfiable subset of the caps.</summary>
    public (int[]? Solution, List<CostCap>? Core) Solve(List<CostCap> caps, int[] hint)
    {
        bounds.Statistics.Add(Counter.Fronts);
        if (caps.Find(cap => network.Functions[cap.Function] is { Variables: [] } constant && constant.CostOf([]) > cap.Cost) is { } broken)
            return (null, [broken]);
        if (caps.Exists(cap => network.Functions[cap.Function] is not TableFunction))
        {
            var model = new CapModel(network, Cost.Add(1, caps.Max(cap => cap.Cost)), bounds);
            foreach (var cap in caps)
                model.Cap(cap.Function, cap.Cost);
            return model.Solve(hint, seed, found => hint = found) ? (hint, null) : (null, caps);
        }

        var answer = _backend.Solve([.. caps.Select(Harden).Where(constraint => constraint.Scope.Length > 0)], hint);
        return answer.IsUnknown
            ? throw new InvalidOperationException("the backend left a network undecided")
            : (answer.Solution, answer.Core?.ConvertAll(constraint => caps[constraint.Index]));
    }

    public List<CostCap> ExtractMuc(List<CostCap> core, int[] hint) => MucExtractor.Extract(core, caps =>
        {
            var (solution, smaller) = Solve(caps, hint);
            return new Verdict<CostCap>(
                smaller,
                solution is null ? null : cap => network.Functions[cap.Function].CostIn(solution) <= cap.Cost
            );
        })!;

    private HardConstraint Harden(CostCap cap, int position)
    {
        var function = (TableFunction)network.Functions[cap.Function];
        if (!_tables.TryGetValue((function.Table, cap.Cost), out var table))
            _tables[(function.Table, cap.Cost)] = table = new HardTable(function.Table, 0, cap.Cost);
        return new HardConstraint(position, 0, function, table);
    }
}
