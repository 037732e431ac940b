using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Generators;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Each engine of the portfolio by itself, since on small networks the first one to run leaves nothing for the others.</summary>
public class EngineTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void HybridSearchIsCompleteWhateverItsBudgetOfOpenNodes(long capacity) =>
        AssertProves(part => new HybridSearch(Space(part), Consistency.Edac, new OpenNodes(capacity), "edac"));

    [Fact]
    public void ThePortableLanesFindTheSameOptima() =>
        AssertProves(part => new HybridSearch(
            new(CompiledNetwork.Create(part.Network, part.Cost, default, vectorize: false), part),
            Consistency.Edac,
            new OpenNodes(100),
            "edac"
        ));

    [Fact]
    public void BucketEliminationIsComplete() =>
        AssertProves(
            part =>
                TreeDecomposition.MinFill(part.Network.Neighbours, 100, default) is { } tree && BucketElimination.Fits(part.Network, tree)
                    ? new BucketElimination(part.Network, tree, part)
                    : new HybridSearch(Space(part), Consistency.Edac, new OpenNodes(100), "edac"),
            60
        );

    [Theory]
    [MemberData(nameof(ConsistencyTests.Levels), MemberType = typeof(ConsistencyTests))]
    public void TreeSearchIsComplete(Consistency consistency)
    {
        var subtrees = 0;
        AssertProves(part =>
        {
            var space = Space(part);
            var root = Cluster.Of(space.Compiled, TreeDecomposition.MinFill(part.Network.Neighbours, 100, default)!, default);
            subtrees += root.Children.Count;
            return new DecompositionSearch(root, space, consistency, new OpenNodes(100));
        });
        Assert.InRange(subtrees, 100, int.MaxValue);
    }

    // Values 0 and 1 form one valley, and 2 and 3 a lower one. The small rises within a valley set a heat far below the ridge between.
    [Fact]
    public void AnnealingLeavesAValleyThatItsHeatDoesNotMelt()
    {
        const int Count = 30;
        var builder = new NetworkBuilder("valleys");
        for (var x = 0; x < Count; x++)
        {
            builder.AddTable([builder.AddVariable(4)], [2, 3, 0, 1]);
            for (var y = 0; y < x; y++)
                builder.AddFunction([y, x], pair => pair[0] / 2 == pair[1] / 2 ? 0 : 10);
        }

        using var part = new Subproblem(RandomNetworks.Tables(builder.Build()), new Statistics(), null, default);
        part.Offer(new int[Count], "start");
        var annealing = new Annealing(part.Network, part, seed: 0);
        part.Run(() => annealing.Run(5_000_000));
        Assert.Equal(0, part.Cost);
    }

    [Fact]
    public void AnnealingPiecesTogetherTheOptimaOfMostSpinGlasses() => Assert.InRange(Enumerable.Range(0, 6).Count(AnnealsAStrip), 4, 6);

    [Fact]
    public void ADecisionIsNotHeldToTheUpperBoundOfAnEarlierSearch()
    {
        var builder = new NetworkBuilder("unary");
        builder.AddTable([builder.AddVariable(3)], [0, 5, 9]);
        var state = CompiledNetwork.Create(RandomNetworks.Tables(builder.Build()), 100, default).NewState(Consistency.Edac, default);
        Assert.True(state.Propagate(100, reduce: false));
        var root = state.Mark();
        Assert.True(state.Propagate(1, reduce: false));
        state.Undo(root);
        state.Apply(new(0, Branch.Assign, 1));
        Assert.Equal((true, 5), (state.Propagate(100, reduce: false), state.LowerBound));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CpSatIsComplete(bool isCoreGuided) =>
        AssertProves(
            part => new CpSatEngine(
                top => LayeredModel.Build(part.Network, top, default),
                part.Network.Sizes.Length,
                part,
                0,
                isCoreGuided
            ),
            40,
            1_000_000_000
        );

    [Fact]
    public void TablesOfManyLayersAreEncodedTupleByTuple()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            var builder = new NetworkBuilder();
            for (var x = 0; x < 4; x++)
                builder.AddVariable(4);
            foreach (var scope in Enumerable.Range(0, 3).Select(_ => RandomNetworks.Scope(random, 4, 3)))
            {
                var table = new TableBuilder([4, 4, 4], random.GetItems([0, 40, Cost.Forbidden], 1)[0]);
                foreach (var tuple in Enumeration.Tuples([4, 4, 4]).Where(_ => random.Next(4) > 0))
                    table.Add(tuple, random.Next(9) == 0 ? Cost.Forbidden : random.Next(100));
                builder.Add(new TableFunction(scope, table.BuildSparse()));
            }

            var network = new TableNetwork([4, 4, 4, 4], [.. builder.Build().Functions.Cast<TableFunction>()], 1000);
            using var part = new Subproblem(network, new Statistics(), null, default);
            part.Run(() => new CpSatEngine(top => LayeredModel.Build(network, top, default), 4, part, 0, true).Run(1_000_000_000));
            Assert.Equal((Enumeration.Optimum(network), true), (part.Cost, part.IsSolved));
        }
    }

    [Fact]
    public void VacScalesEveryCostAndCanBeatEdac()
    {
        var gains = 0;
        AssertProves(part =>
        {
            var vac = new VirtualArcConsistency(part.Network, part.Cost);
            for (var sweep = 0; sweep < 30; sweep++)
                vac.Sweep();
            if (vac.Reformulate(64) is not { } better)
                return HybridSearch.On(Space(part));
            var random = new Random(0);
            foreach (var t in Enumerable.Range(0, 50).Select(_ => Array.ConvertAll(part.Network.Sizes, random.Next)))
                Assert.Equal(Cost.Multiply(64, part.Network.Evaluate(t)), better.Evaluate(t));
            var search = new HybridSearch(
                new(CompiledNetwork.Create(better, better.Top, default), part, 64),
                Consistency.Edac,
                new OpenNodes(100),
                "edac"
            );
            gains += search.RootLowerBound > 64 * new PlainSearch(Space(part), Consistency.Edac, "").RootLowerBound ? 1 : 0;
            return search;
        });
        Assert.InRange(gains, 20, int.MaxValue);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1L << 24)]
    [InlineData(1L << 45)]
    [InlineData(1L << 55)]
    public void RegionsNeverPassTheOptimumAndOftenReachIt(long unit)
    {
        var proofs = 0;
        for (var seed = 0; seed < 80; seed++)
        {
            var (plain, random) = (RandomNetworks.Tables(Generate.MaxCsp(40, 4, 50, 8, seed)), new Random(seed));
            var functions = Array.ConvertAll(plain.Functions, f =>
                new TableFunction(f.Variables, f.Table.Map(cost => cost == 1 ? unit + random.NextInt64(unit) : cost))
            );
            var network = new TableNetwork(plain.Sizes, functions, 2 * unit * plain.Top);
            var optimum = Reference(network);
            using var part = Started(network);
            if (seed % 2 == 0)
                part.Run(() => new NeighbourhoodSearch(Space(part), new Neighbourhoods(network, null), seed).Run(3_000_000));
            var wasOpen = !part.IsSolved;
            part.Run(() => new RegionBound(Space(part).Compiled, part, 1000).Run(50_000_000));
            Assert.InRange(optimum, part.LowerBound, part.Cost);
            proofs += wasOpen && part.IsSolved ? 1 : 0;
        }

        Assert.InRange(proofs, 15, 80);
    }

    [Fact]
    public void LocalSearchesReachTheOptimaOfSmallNetworks()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var (links, photographs) = (
                RandomNetworks.Tables(Generate.Celar(10, 10, seed)),
                RandomNetworks.Tables(Generate.Spot(22, seed))
            );
            AssertReaches(links, part => new NeighbourhoodSearch(
                Space(part),
                new(links, TreeDecomposition.MinFill(links.Neighbours, 99, default)),
                seed
            ));
            AssertReaches(photographs, part => new EjectionSearch(ConflictGraph.Of(photographs)!, part, seed));
        }

        static void AssertReaches(TableNetwork network, Func<Subproblem, IEngine> create)
        {
            using var part = Started(network);
            part.RaiseLowerBound(Reference(network), "reference");
            part.Run(() => create(part).Run(3_000_000_000));
            Assert.True(part.IsSolved);
        }
    }

    /// <summary>A strip is narrow enough for bucket elimination, and so long that no single run gets all its clusters right.</summary>
    private static bool AnnealsAStrip(int seed)
    {
        const int Width = 9;
        var (builder, random) = (new NetworkBuilder("strip"), new Random(seed));
        for (var x = 0; x < 100 * Width; x++)
        {
            builder.AddTable([builder.AddVariable(2)], [random.Next(100), random.Next(100)]);
            foreach (var y in new[] { x % Width == 0 ? -1 : x - 1, x - Width }.Where(y => y >= 0))
            {
                var (same, different) = (random.Next(1000), random.Next(1000));
                builder.AddTable([y, x], [same, different, different, same]);
            }
        }

        var network = RandomNetworks.Tables(builder.Build());
        using var exact = new Subproblem(network, new Statistics(), null, default);
        var tree = TreeDecomposition.MinFill(network.Neighbours, 2 * Width, default)!;
        exact.Run(() => new BucketElimination(network, tree, exact).Run(long.MaxValue));
        using var part = new Subproblem(network, new Statistics(), null, default);
        var annealing = new Annealing(network, part, seed);
        for (var slice = 0; slice < 200 && part.Cost > exact.Cost; slice++)
            part.Run(() => annealing.Run(10_000_000));
        return part.Cost == exact.Cost;
    }

    private static SearchSpace Space(Subproblem part) => new(CompiledNetwork.Create(part.Network, part.Network.Top, default), part);

    private static Subproblem Started(TableNetwork network)
    {
        var part = new Subproblem(network, new Statistics(), null, default);
        part.Offer(GreedyStart.Assignment(network, default), GreedyStart.Name);
        return part;
    }

    /// <summary>Plain depth-first search, which the tests of the methods hold against enumeration.</summary>
    private static long Reference(TableNetwork network)
    {
        using var part = new Subproblem(network, new Statistics(), null, default);
        part.Run(() => new PlainSearch(Space(part), Consistency.Fdac, "reference").Run());
        return part.Cost;
    }

    private static void AssertProves(Func<Subproblem, IEngine> create, int seeds = 160, long slice = 100_000)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var network = RandomNetworks.Tables(
                (seed % 4) switch
                {
                    0 => RandomNetworks.Banded(seed, 22, 3, 3, ternary: true),
                    1 => RandomNetworks.Banded(seed, 18, 3, 2, hardness: 0.2),
                    2 => Generate.Celar(5, 20, seed),
                    _ => Generate.Spot(16, seed),
                }
            );
            using var part = new Subproblem(network, new Statistics(), null, default);
            part.Run(() =>
            {
                for (var engine = create(part); !part.IsSolved;)
                    engine.Run(slice);
            });
            Assert.Equal((seed, Reference(network)), (seed, part.Cost));
        }
    }
}
