using MucWcsp.Backends;
using MucWcsp.Backends.BranchAndBound;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Mucs;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Portfolio;

/// <summary>Chooses the engines for one part, and their weights, from its structure. docs/methods.md has the table.</summary>
internal sealed class Lineup
{
    private const long OpeningTicks = 3_000_000;
    private const long FirstCpSatSlice = 800_000_000;
    private const double LargestCpSatModel = 3e6;

    private readonly Subproblem _part;
    private readonly TableNetwork _network;
    private readonly SolverOptions _options;
    private readonly Scheduler _scheduler;
    private readonly long _capacity;
    private readonly Lazy<SearchSpace> _space;
    private readonly Lazy<TreeDecomposition?> _tree;
    private readonly Lazy<Neighbourhoods> _neighbourhoods;
    private readonly List<Arm> _onSpace = [];

    public Lineup(Subproblem part, List<Subproblem> all, SolverOptions options, Scheduler scheduler)
    {
        (_part, _network, _options, _scheduler) = (part, part.Network, options, scheduler);

        // Three kinds of search keep open nodes.
        _capacity = options.MemoryBudget / OpenNodes.BytesPerNode / 3 / all.Count;

        // The best solution stays below the top, so that neighbourhood search can stand on it.
        _space = new(() =>
            new SearchSpace(CompiledNetwork.Create(_network, Math.Min(_network.Top, Cost.Add(part.Cost, 1)), part.Stop), part)
        );
        _tree = new(() => TreeSearch.Decompose(_network, part.Stop));
        _neighbourhoods = new(() => new Neighbourhoods(_network, _tree.Value));
    }

    private int Variables => _network.Sizes.Length;

    /// <summary>The ticks of one slow pass over the functions, the unit of setting up.</summary>
    private long Pass => 2000L * _network.Functions.Length;

    /// <summary>Gives branch and bound a moment, which settles most small parts, and then enters the engines.</summary>
    public void Open()
    {
        var open = new OpenNodes(_capacity);
        var conflicts = ConflictGraph.Of(_network);
        if (conflicts is null || Variables <= 40)
            new HybridSearch(_space.Value, Consistency.Edac, open, "edac").Run(OpeningTicks);
        if (_part.IsSolved)
            return;

        _scheduler.Add(
            new Arm(BucketElimination.Name, _part, 2, () =>
                _tree.Value is { } tree && BucketElimination.Fits(_network, tree) ? new BucketElimination(_network, tree, _part) : null
            )
            {
                SetUp = 10 * Pass,
            }
        );
        var tables = Array.FindAll(_network.Functions, function => function.Variables.Length > 1);
        var isMostlyHard = 2 * tables.Count(function => function.Table.MaxBelow(_network.Top) == 0) > tables.Length;
        if (conflicts is not null && isMostlyHard)
            EnterForConflicts(conflicts, open);
        else
            EnterForCosts(open, favoursCpSat: isMostlyHard || _network.Sizes.Max() <= 2 || _part.Best is null);
        _scheduler.Add(
            new Arm("gmr", _part, _part.Best is null ? 0.3 : 0.02, () => new GreedySearch(FrontOracle.ScreenOnly(_part)))
            {
                SetUp = 10_000_000 + Pass,
            }
        );
    }

    /// <summary>Networks like spot5: weights on variables, and hard conflicts between their values.</summary>
    private void EnterForConflicts(ConflictGraph conflicts, OpenNodes open)
    {
        for (var copy = 0; copy < _options.Threads; copy++)
        {
            var seed = _options.Seed + (1000 * copy);
            _scheduler.Add(
                new Arm("ejection", _part, 0.3 / (1 + (3 * copy)), () => new EjectionSearch(conflicts, _part, seed))
                {
                    IsPrimal = true,
                    Slice = 5_000_000,
                }
            );
        }

        // Far-apart classes of weights are what stratified cores are good at; even weights need the linear relaxation.
        var prices = Array.FindAll(conflicts.Prices, price => price > 0);
        var hasClasses = prices.Length > 0 && prices.Max() >= 100 * prices.Min();
        EnterCpSat(core: hasClasses ? 1 : 0.25, cuts: hasClasses ? 0.15 : 1);
        EnterEdac(_space, open, 0.02, setUp: 10 * Pass);
        EnterBtd(0.05);
    }

    /// <summary>Networks like CELAR, whose costs lie in their tables.</summary>
    private void EnterForCosts(OpenNodes open, bool favoursCpSat)
    {
        // In a small network, a neighbourhood or a region is nearly the whole.
        var isSmall = Variables <= 30;
        EnterEdac(_space, open, isSmall ? 1 : 0.1);
        EnterLns(_space, isSmall ? 0.15 : 1);
        EnterBtd(0.1);
        _scheduler.Add(
            new Arm("regions", _part, 0.4, () => new RegionBound(_space.Value.Compiled, _part, _capacity)) { SetUp = 40_000_000 }
        );
        _scheduler.Add(
            new Arm("vac", _part, 1, () => new Reformulation(_space.Value, open.LowerBound, Reenter))
            {
                SetUp = isSmall ? 1_000_000_000 : 10 * Pass,
            }
        );
        EnterCpSat(core: favoursCpSat ? 1 : 0.05, cuts: favoursCpSat ? 0.4 : 0.02);

        void Reenter(SearchSpace better)
        {
            _onSpace.ForEach(arm => arm.IsRetired = true);
            EnterEdac(new(better), new OpenNodes(_capacity), isSmall ? 1 : 0.4);
            EnterLns(new(better), isSmall ? 0.15 : 1);
        }
    }

    private void EnterEdac(Lazy<SearchSpace> space, OpenNodes open, double weight, long setUp = 0) =>
        EnterOnEachThread(_ => new Arm("edac", _part, weight / _options.Threads, () =>
            new HybridSearch(space.Value, Consistency.Edac, open, "edac")
        )
        {
            SetUp = setUp,
        });

    private void EnterLns(Lazy<SearchSpace> space, double weight) =>
        EnterOnEachThread(copy => new Arm("lns", _part, weight / _options.Threads, () =>
            new NeighbourhoodSearch(space.Value, _neighbourhoods.Value, _options.Seed + (1000 * copy))
        )
        {
            IsPrimal = true,
        });

    private void EnterOnEachThread(Func<int, Arm> arm)
    {
        _onSpace.AddRange(Enumerable.Range(0, _options.Threads).Select(arm));
        _onSpace[^_options.Threads..].ForEach(_scheduler.Add);
    }

    private void EnterBtd(double weight) =>
        _scheduler.Add(
            new Arm(TreeSearch.Name, _part, weight, () =>
                _tree.Value is null ? null : TreeSearch.IfWorthwhile(_tree.Value, _space.Value, Consistency.Edac, _capacity)
            )
            {
                SetUp = 10_000_000 + (10 * Pass),
            }
        );

    private void EnterCpSat(double core, double cuts)
    {
        var literals = _network.Functions.Sum(f =>
            (double)f.Table.Costs.Length * (f.Table.MaxBelow(_network.Top) > 0 && f.Variables.Length > 1 ? 8 : 1)
        );
        if ((literals > LargestCpSatModel && core < 0.25) || !LayeredModel.IsExact(_network.Functions, _network.Top))
            return;
        foreach (var (name, weight, growth) in new[] { ("cpsat-core", core, 1.8), ("cpsat-lp", cuts, 3) })
        {
            CpSatEngine Engine() =>
                new(top => LayeredModel.Build(_network, top, _part.Stop), Variables, _part, _options.Seed, name == "cpsat-core");
            _scheduler.Add(
                new Arm(name, _part, weight, Engine)
                {
                    Slice = FirstCpSatSlice,
                    Growth = growth,
                    SetUp = (long)(100 * literals),
                }
            );
        }
    }
}
