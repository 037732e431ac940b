using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Screen;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Mucs;

/// <summary>
/// The paper's solveCN and extractMUC, for the hard networks of one layered network. Linear constraints have no layers to
/// relax, so they join every call and are left out of every core.
/// </summary>
internal sealed class FrontOracle(LayeredNetwork network, ICspBackend backend, IBounds bounds, string engine)
{
    private const long ScreenConflicts = 200_000;

    // A greedy search does better to relax a constraint than to wait for a very hard answer.
    private const long GreedyScreenConflicts = 10_000;
    private const long GreedyTicksPerCall = 10_000_000;

    private readonly HardConstraint[] _linears = [.. network.Network.Linears.Select(linear => new HardConstraint(-1, 0, linear, null))];

    private readonly Dictionary<(int, int), HardConstraint> _pins = [];
    private HardConstraint[] _pinned = [];

    public LayeredNetwork Network => network;

    public IBounds Bounds => bounds;

    public string Engine => engine;

    public long Ticks => backend.Ticks;

    /// <summary>The last solution of a front, from which the next search starts.</summary>
    public int[] Witness { get; set; } = bounds.Best ?? new int[network.Network.Sizes.Length];

    /// <summary>The layer that the witness takes in a constraint, or the top one where it takes a forbidden tuple.</summary>
    public int WitnessLayer(int w) => Math.Min(network.LayerIn(w, Witness), network.Layers[w].Last);

    public static FrontOracle Create(Subproblem part, SolverOptions options, bool isGreedy)
    {
        var engine =
            isGreedy || options.Method == Method.Gmr ? "gmr"
            : options.Method == Method.HittingSet ? "hitting-set"
            : options.Method == Method.Complete ? "complete"
            : "complete-nomuc";
        var cpSat = new CpSatBackend(part.Network.Sizes, options.Seed, isGreedy ? GreedyTicksPerCall : null, part);
        var screen = new Screen(
            part.Network.Sizes,
            isGreedy ? GreedyScreenConflicts : ScreenConflicts,
            options.MemoryBudget / options.Threads,
            part.Stop
        );
        return new(
            new(part.Network),
            options.Backend == Backend.CpSatOnly ? cpSat : new ScreenedBackend(screen, cpSat, part.Statistics),
            part,
            engine
        );
    }

    /// <summary>Decides the hard network of a whole front, and reports its solution.</summary>
    public CspAnswer SolveFront(List<HardConstraint> constraints)
    {
        var answer = SolveCn(constraints);
        if (answer.Solution is not null)
            bounds.Offer(Witness = answer.Solution, engine);
        return answer;
    }

    /// <summary>Decides the hard network of a front over some of the constraints.</summary>
    public CspAnswer SolveCn(List<HardConstraint> constraints)
    {
        bounds.Statistics.Add(Counter.Fronts);
        return Decide(constraints, Witness);
    }

    /// <summary>
    /// Holds these variables, and no others, to their values in the witness. Like the linear constraints, pins are in no core.
    /// </summary>
    public void Pin(IEnumerable<int> variables) => _pinned = [.. variables.Select(x => PinOf(x, Witness[x]))];

    /// <summary>Decides the constraints on the variables that are not pinned, and makes a solution the witness.</summary>
    public CspAnswer SolveAround(List<HardConstraint> constraints)
    {
        var answer = SolveCn(constraints);
        Witness = answer.Solution ?? Witness;
        return answer;
    }

    /// <summary>Null if the backend gave up. Constraints that come early in the core are the likeliest to stay.</summary>
    public List<HardConstraint>? ExtractMuc(IEnumerable<HardConstraint> core)
    {
        var hint = Witness;
        var muc = MucExtractor.Extract(core, constraints =>
        {
            var (solution, smaller) = Decide(constraints, hint);
            hint = solution ?? hint;
            return new Verdict<HardConstraint>(smaller, solution is null ? null : constraint => constraint.IsSatisfiedBy(solution));
        });
        if (muc is not null)
            bounds.Statistics.Add(Counter.Mucs);
        return muc;
    }

    /// <summary>What a MUC found under toCN≤ teaches: every solution passes one of these levels.</summary>
    public Level[] LevelsOf(List<HardConstraint> muc) =>
        [.. muc.Where(c => network.CanRaise(c.Index, c.Layer)).Select(c => new Level(c.Index, c.Layer))];

    /// <summary>
    /// Puts the constraints that cannot be relaxed first, and then the costliest, so that a MUC has few and dear ways out.
    /// </summary>
    public IEnumerable<HardConstraint> CostliestFirst(List<HardConstraint> core) =>
        core.OrderByDescending(c => network.CanRaise(c.Index, c.Layer) ? network.Rise(c.Index, c.Layer, c.Layer + 1) : Cost.Forbidden);

    /// <summary>Solves the top front, unless there is a solution already. If even that fails, there is none.</summary>
    public void FindAnySolution()
    {
        if (bounds.Best is null && SolveFront(network.ToCnAtMost(network.Constraints, w => network.Layers[w].Last)).Core is not null)
            bounds.RaiseLowerBound(Cost.Forbidden, engine);
    }

    private HardConstraint PinOf(int x, int value)
    {
        if (_pins.TryGetValue((x, value), out var pin))
            return pin;
        var table = CostTable.FromSortedRows([network.Network.Sizes[x]], [value], [0], Cost.Forbidden);
        return _pins[(x, value)] = new(-1, 0, new TableFunction([x], table), new HardTable(table, 0, 0));
    }

    private CspAnswer Decide(List<HardConstraint> constraints, int[] hint)
    {
        var answer = backend.Solve(_linears.Length + _pinned.Length == 0 ? constraints : [.. _pinned, .. constraints, .. _linears], hint);
        answer.Core?.RemoveAll(constraint => constraint.Index < 0);
        return answer;
    }
}
