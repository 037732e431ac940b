using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Decomposition;
using MucWcsp.Mucs;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Every engine alone against enumeration, with numbers of every size. No preprocessing or other engine goes before it.</summary>
public class EnginePropertyTests
{
    private const long Slice = 200_000;

    [Fact]
    public void HybridEdac() => AssertProves(part => Edac(Space(part)));

    [Fact]
    public void Btd() => AssertProves(part =>
        {
            if (!CompiledNetwork.Fits(part.Network, part.Network.Top, 64))
                return null;
            var space = Space(part);
            return new DecompositionSearch(Cluster.Of(space.Compiled, Tree(part), default), space, Consistency.Edac, new OpenNodes(100));
        });

    [Fact]
    public void Elimination() =>
        AssertProves(part => BucketElimination.Fits(part.Network, Tree(part)) ? new BucketElimination(part.Network, Tree(part), part) : null);

    [Fact]
    public void Vac() => AssertProves(
            part =>
            {
                var context = new EngineContext(part, 0, 1 << 20);
                for (var vac = new Reformulation(context, 1); !vac.IsExhausted;)
                    vac.Run(Slice);
                return context.Reformulations == 0 ? null : Edac(context.BestSpace);
            },
            share: 0.05,
            start: true
        );

    [Fact]
    public void Regions() =>
        AssertSound(part => new RegionBound(Space(part).Compiled, part, 100), (part, _) => part.LowerBound > 0, share: 0.15);

    [Fact]
    public void Lns() =>
        AssertSound(part => new NeighbourhoodSearch(Space(part), new(part.Network, Tree(part)), 0), (part, optimum) => part.Cost == optimum);

    [Fact]
    public void Ejection() =>
        AssertSound(
            part => ConflictGraph.Of(part.Network) is { } graph ? new EjectionSearch(graph, part, 0) : null,
            (part, optimum) => part.Cost == optimum,
            share: 0.02
        );

    [Fact]
    public void Gmr() =>
        AssertSound(part => HasLayers(part) ? new GreedySearch(FrontOracle.ScreenOnly(part)) : null, (part, optimum) => part.Cost == optimum);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CpSatOnTables(bool isCoreGuided) => AssertProves(
            part =>
                LayeredModel.IsExact(part.Network.Functions, part.Network.Top)
                    ? new CpSatEngine(top => LayeredModel.Build(part.Network, top, default), part.Network.Sizes.Length, part, 0, isCoreGuided)
                    : null,
            slice: long.MaxValue
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CpSatOnLinearConstraints(bool isCoreGuided)
    {
        var (runs, seeds) = (0, Seeds.UpTo(1500).ToArray());
        foreach (var network in seeds.Select(seed => WideNetworks.Of(seed)))
        {
            var pieces = Decomposer.Of(network, network.UpperBound);
            if (network.UpperBound == 0 || !PieceModel.IsExact(pieces))
                continue;
            using var incumbent = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, default);
            var engine = new CpSatEngine(top => PieceModel.Build(pieces, top), network.Variables.Count, incumbent, 0, isCoreGuided);
            Assert.True(Record.Exception(() => engine.Run(long.MaxValue)) is null or OperationCanceledException, network.Name);
            Assert.Equal((network.Name, Enumeration.Optimum(network) ?? network.UpperBound, true), (network.Name, incumbent.Cost, incumbent.IsProved));
            runs++;
        }

        Assert.InRange(runs, seeds.Length / 2, seeds.Length);
    }

    private static HybridSearch Edac(SearchSpace space) => new(space, Consistency.Edac, new OpenNodes(100), "edac");

    private static SearchSpace Space(Subproblem part) => new(CompiledNetwork.Create(part.Network, part.Network.Top, default), part);

    private static TreeDecomposition Tree(Subproblem part) => TreeDecomposition.MinFill(part.Network.Neighbours, 100, default)!;

    private static bool HasLayers(Subproblem part) => part.Network.Functions.All(f => f.Table.Min() < part.Network.Top);

    private static void AssertProves(Func<Subproblem, IEngine?> create, double share = 0.5, long slice = Slice, bool start = false) =>
        Hold(create, int.MaxValue, slice, start, share, (part, _) => part.IsSolved);

    /// <summary>For an engine that proves nothing by itself: it never passes the optimum, and is useful on a share of the seeds.</summary>
    private static void AssertSound(Func<Subproblem, IEngine?> create, Func<Subproblem, long, bool> isUseful, double share = 0.25) =>
        Hold(create, 5, Slice, start: true, share, isUseful);

    private static void Hold(
        Func<Subproblem, IEngine?> create,
        int slices,
        long slice,
        bool start,
        double share,
        Func<Subproblem, long, bool> isUseful
    )
    {
        var (useful, seeds) = (0, Seeds.UpTo(600).ToArray());
        foreach (var original in seeds.Select(seed => WideNetworks.Of(seed)))
        {
            var merged = new Simplifier(Tabulator.Of(original, original.UpperBound).Network, reduce: false).Network;
            var constant = Cost.Sum(merged.Functions.Where(f => f.Variables.Length == 0).Select(f => f.CostOf([])));
            var network = RandomNetworks.Tables(original);
            if (constant >= merged.Top || network.Functions.Length == 0)
                continue;
            network = new TableNetwork(network.Sizes, network.Functions, Math.Min(network.Top, merged.Top - constant));
            var optimum = Enumeration.Optimum(original) - constant ?? network.Top;
            using var part = new Subproblem(network, new Statistics(), null, default);
            if (start && !part.Offer(GreedyStart.Assignment(network, default), GreedyStart.Name))
                continue;
            var hasRun = false;
            part.Run(() =>
            {
                var engine = create(part);
                for (var turn = 0; engine is { IsExhausted: false } or HybridSearch && !part.IsSolved && turn < slices; turn++)
                {
                    hasRun = true;
                    engine.Run(slice);
                }
            });
            Assert.True(part.LowerBound <= optimum && optimum <= part.Cost, $"{original.Name}: {part.LowerBound} {optimum} {part.Cost}");
            Assert.True(!hasRun || slices < int.MaxValue || part.IsSolved, original.Name);
            useful += hasRun && isUseful(part, optimum) ? 1 : 0;
        }

        Assert.InRange(useful, share * seeds.Length, seeds.Length);
    }
}
