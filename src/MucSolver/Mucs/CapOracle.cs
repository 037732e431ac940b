using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Screen;
using MucWcsp.Decomposition;
using MucWcsp.Functions;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Mucs;

/// <summary>The hard constraint that one of the network's own functions costs at most so much.</summary>
internal sealed record CostCap(int Function, long Cost);

/// <summary>
/// Decides sets of caps: on tables and linear constraints through the screen, and with any other function through its pieces in CP-SAT.
/// </summary>
internal sealed class CapOracle(Network network, IBounds bounds, int seed)
{
    private const long ScreenConflicts = 1_000_000;
    private const long ScreenMemory = 256 << 20;

    private readonly Dictionary<(CostTable, long), HardTable> _tables = [];
    private readonly Dictionary<CostCap, HardConstraint?> _constraints = [];
    private readonly ScreenedBackend _backend = new(
        new Screen(network.Sizes, ScreenConflicts, ScreenMemory, bounds.Stop),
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
        if (caps.Exists(cap => Harden(cap) is null))
        {
            var model = new CapModel(network, Cost.Add(1, caps.Max(cap => cap.Cost)), bounds);
            foreach (var cap in caps)
                model.Cap(cap.Function, cap.Cost);
            return model.Solve(hint, seed, found => hint = found) ? (hint, null) : (null, caps);
        }

        var capOf = caps.ToDictionary(cap => cap.Function);
        var answer = _backend.Solve([.. caps.Select(cap => Harden(cap)!).Where(constraint => constraint.Scope.Length > 0)], hint);
        return answer.IsUnknown
            ? throw new InvalidOperationException("the backend left a network undecided")
            : (answer.Solution, answer.Core?.ConvertAll(constraint => capOf[constraint.Index]));
    }

    public List<CostCap> ExtractMuc(List<CostCap> core, int[] hint) => MucExtractor.Extract(core, caps =>
        {
            var (solution, smaller) = Solve(caps, hint);
            return new Verdict<CostCap>(
                smaller,
                solution is null ? null : cap => network.Functions[cap.Function].CostIn(solution) <= cap.Cost
            );
        })!;

    /// <summary>
    /// Always the same object for a cap, since the screen remembers it by that. Null if the screen cannot take the function.
    /// </summary>
    private HardConstraint? Harden(CostCap cap)
    {
        if (_constraints.TryGetValue(cap, out var known))
            return known;
        var function = network.Functions[cap.Function] is TableFunction given ? given : AsLinear(network.Functions[cap.Function]);
        HardTable? table = null;
        if (function is TableFunction { Table: var costs } && !_tables.TryGetValue((costs, cap.Cost), out table))
            _tables[(costs, cap.Cost)] = table = new HardTable(costs, 0, cap.Cost);
        return _constraints[cap] = function is null ? null : new HardConstraint(cap.Function, 0, function, table);
    }

    private CostFunction? AsLinear(CostFunction function)
    {
        if (function is not Knapsack)
            return null;
        var pieces = new Decomposer(network.Sizes, network.UpperBound, bounds.Stop);
        function.Decompose(pieces);
        return pieces.Linears is [var linear]
            && LinearConstraint.AtMost(linear.Terms.Select(term => (term.Variable, term.Negated().Weights!)), -(Int128)linear.Bound)
                is { Variables.Length: > 0 } hard
            ? hard
            : null;
    }
}
