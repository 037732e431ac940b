using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Cores;
using MucWcsp.Decomposition;
using MucWcsp.Mucs;
using MucWcsp.Portfolio;
using MucWcsp.Preprocessing;

namespace MucWcsp.Tests;

/// <summary>Every engine alone against enumeration, with numbers of every size. No preprocessing or other engine goes before it.</summary>
public class EnginePropertyTests
{
    private const long Slice = 200_000;

    [Fact]
    public void Edac() => AssertProves(HybridSearch.Enter);

    [Fact]
    public void EdacOnLattices() => AssertProves(HybridSearch.Enter, ShapedNetworks.Lattice);

    [Fact]
    public void Core() => AssertProves(CoreSearch.Enter);

    [Fact]
    public void CoreOnConflicts() => AssertProves(CoreSearch.Enter, seed => ShapedNetworks.Packing(seed, hasResource: seed % 3 == 0));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CoreWithDescent(bool hasConflicts) =>
        AssertProves(
            context => Entries.Any(new CoreSearch(context.Network, context.Part, 1 << 20) { ConflictsOfHardCore = 0 }),
            hasConflicts ? seed => ShapedNetworks.Packing(seed, hasResource: seed % 3 == 0) : null
        );

    [Fact]
    public void CoreWithProbing() =>
        AssertProves(context => Entries.Any(new CoreSearch(context.Network, context.Part, 1 << 20) { TicksBeforeProbing = 0 }));

    [Fact]
    public void Btd() =>
        AssertProves(
            context =>
                context.Tree is not { } tree || !CompiledNetwork.Fits(context.Network, context.Network.Top, 64)
                    ? null
                    : Entries.Any(
                        new DecompositionSearch(
                            Cluster.Of(context.Space.Compiled, tree, default),
                            context.Space,
                            Consistency.Edac,
                            new(100)
                        )
                    ),
            seed => WideNetworks.Of(seed, withLinear: false)
        );

    [Fact]
    public void Elimination() => AssertProves(BucketElimination.Enter, seed => WideNetworks.Of(seed, withLinear: false));

    [Fact]
    public void Packing() => AssertProves(IndependentSetSearch.Enter, seed => ShapedNetworks.Packing(seed, hasResource: false));

    [Fact]
    public void Semidefinite() => AssertProves(SemidefiniteSearch.Enter, ShapedNetworks.Quadratic);

    [Theory]
    [InlineData(0)]
    [InlineData(1 << 20)]
    public void Location(long memoryBudget) =>
        AssertProves(
            context => LagrangianTree.EnterFacilities(new(context.Part, 0, memoryBudget)),
            seed => seed % 2 == 0 ? ShapedNetworks.Gated(seed / 2, keepApart: false) : ShapedNetworks.Warehouses(seed / 2)
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1 << 20)]
    public void Covering(long memoryBudget) =>
        AssertProves(context => LagrangianTree.EnterCovers(new(context.Part, 0, memoryBudget)), ShapedNetworks.Cover);

    [Fact]
    public void CoreOnCovers() => AssertProves(CoreSearch.Enter, ShapedNetworks.Cover);

    [Fact]
    public void CpSatCuts() => AssertProves(CpSatEngine.Enter, slice: long.MaxValue);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AfterVac(bool isCoreGuided) =>
        AssertProves(context => Entries.AfterVac(context, isCoreGuided, Slice), share: 0.1);

    /// <summary>The cores get a few short turns first, and the other engine then relies on their nogoods.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AfterCores(bool isCpSat) => AssertProves(
            context =>
            {
                var cores = CoreSearch.Enter(context)!.Create(0)!;
                for (var turn = 0; turn < 3; turn++)
                    cores.Run(3000);
                var hasNogoods = context.Nogoods.Removals.Length + context.Nogoods.Clauses.Length > 0;
                return !hasNogoods ? null : isCpSat ? CpSatEngine.Enter(context) : HybridSearch.Enter(context);
            },
            share: 0.05,
            slice: long.MaxValue
        );

    [Fact]
    public void Regions() =>
        AssertBounds(context => Entries.Any(new RegionBound(context.Space.Compiled, context.Part, 100)), share: 0.01);

    [Fact]
    public void Lagrangian() => AssertBounds(PricedResource.Enter, seed => ShapedNetworks.Packing(seed, hasResource: true));

    [Fact]
    public void Colouring() => AssertBounds(ColouringBound.Enter, seed => ShapedNetworks.Gated(seed, keepApart: true), share: 0.1);

    [Fact]
    public void Gmr() => AssertFinds(context =>
            context.Network.Functions.All(f => f.Table.Min() < context.Network.Top)
                ? Once(new GreedySearch(FrontOracle.Create(context.Part, new(), isGreedy: true)).Run)
                : null
        );

    [Fact]
    public void Lns() => AssertFinds(NeighbourhoodSearch.Enter);

    [Fact]
    public void Anneal() => AssertFinds(Annealing.Enter);

    [Fact]
    public void Ejection() => AssertFinds(EjectionSearch.Enter, seed => ShapedNetworks.Packing(seed, hasResource: seed % 3 == 0));

    [Fact]
    public void EjectionOnCovers() => AssertFinds(EjectionSearch.Enter, ShapedNetworks.Cover);

    [Fact]
    public void Emptying() => AssertFinds(SwitchSearch.Enter, seed => ShapedNetworks.Gated(seed, keepApart: true));

    [Fact]
    public void Facilities() => AssertFinds(FacilitySearch.Enter, seed => ShapedNetworks.Gated(seed, keepApart: false));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CpSatOnPieces(bool isCoreGuided)
    {
        var (runs, seeds) = (0, Seeds.UpTo(1000).ToArray());
        foreach (var network in seeds.Select(seed => WideNetworks.Of(seed)))
        {
            var pieces = Decomposer.Of(network, network.UpperBound);
            if (network.UpperBound == 0 || !PieceModel.IsExact(pieces))
                continue;
            using var incumbent = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, default);
            var engine = new CpSatEngine(top => PieceModel.Build(pieces, top), network.Variables.Count, incumbent, 0, isCoreGuided);
            Assert.True(Record.Exception(() => engine.Run(long.MaxValue)) is null or OperationCanceledException, network.Name);
            var optimum = Enumeration.Optimum(network) ?? network.UpperBound;
            Assert.Equal((network.Name, optimum, true), (network.Name, incumbent.Cost, incumbent.IsProved));
            runs++;
        }

        Assert.InRange(runs, seeds.Length / 2, seeds.Length);
    }

    private static Entry Once(Action search) => Entries.Any(new OneSlice(search));

    private static void AssertProves(
        Func<EngineContext, Entry?> enter,
        Func<int, Network>? networks = null,
        double share = 0.4,
        long slice = Slice
    ) => Hold(enter, networks, int.MaxValue, slice, share, (part, _) => part.IsSolved);

    private static void AssertBounds(Func<EngineContext, Entry?> enter, Func<int, Network>? networks = null, double share = 0.25) =>
        Hold(enter, networks, 20, Slice, share, (part, optimum) => part.LowerBound == optimum && optimum > 0);

    private static void AssertFinds(Func<EngineContext, Entry?> enter, Func<int, Network>? networks = null) =>
        Hold(enter, networks, 4, Slice, share: 0.25, (part, optimum) => part.Cost == optimum);

    /// <summary>
    /// No engine may pass the optimum, one with unlimited slices must prove it, and each must succeed on a share of the seeds.
    /// </summary>
    private static void Hold(
        Func<EngineContext, Entry?> enter,
        Func<int, Network>? networks,
        int slices,
        long slice,
        double share,
        Func<Subproblem, long, bool> succeeds
    )
    {
        var (successes, seeds) = (0, Seeds.UpTo(400).ToArray());
        foreach (var seed in seeds)
        {
            var original = networks?.Invoke(seed) ?? WideNetworks.Of(seed);
            var merged = new Simplifier(Tabulator.Of(original, original.UpperBound).Network, reduce: false).Network;
            var constant = Cost.Sum(merged.Functions.Where(f => f.Variables.Length == 0).Select(f => f.CostOf([])));
            var network = RandomNetworks.Tables(original);
            if (constant >= merged.Top || network.Functions.Length == 0)
                continue;
            network = network.With(Math.Min(network.Top, merged.Top - constant));
            var optimum = Enumeration.Optimum(original) - constant ?? network.Top;
            using var part = new Subproblem(network, new Statistics(), null, default);
            if (slices < int.MaxValue || seed % 3 == 0)
                part.Offer(GreedyStart.Assignment(network, default), GreedyStart.Name);
            var hasRun = false;
            part.Run(() =>
            {
                var entry = enter(new EngineContext(part, seed, 1 << 20));
                if (entry is null || !new Arm(entry, part).CanRun)
                    return;
                hasRun = true;
                var engine = entry.Create(seed);
                for (var turn = 0; engine is not null && turn < slices && (turn == 0 || !engine.IsExhausted); turn++)
                    engine.Run(slice);
                hasRun = engine is not null;
            });
            Assert.True(part.LowerBound <= optimum && optimum <= part.Cost, $"{original.Name}: {part.LowerBound} {optimum} {part.Cost}");
            Assert.True(!hasRun || slices < int.MaxValue || part.IsSolved, original.Name);
            successes += hasRun && succeeds(part, optimum) ? 1 : 0;
        }

        Assert.InRange(successes, share * seeds.Length, seeds.Length);
    }

    private sealed class OneSlice(Action search) : IEngine
    {
        public bool IsExhausted => true;

        public long Run(long ticks)
        {
            search();
            return ticks;
        }
    }
}
