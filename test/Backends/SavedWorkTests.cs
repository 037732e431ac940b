using MucWcsp.Backends;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Checkpoints;
using MucWcsp.Cores;
using MucWcsp.Generators;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Each engine that saves its work gets only a few tiny slices in each life, so it ends only if the work carries over.</summary>
public class SavedWorkTests
{
    private const int MostLives = 5000;

    [Fact]
    public void HybridSearchGoesOn() => AssertEnds(60, seed => WideNetworks.Of(seed), HybridSearch.Enter);

    [Fact]
    public void SplitDomainsGoOnAcrossCostMoves() => AssertEnds(4, seed => Generate.MaxCsp(7, 14, 21, 170, seed), context =>
        {
            if (Reformulation.Enter(context) is not null)
                new Reformulation(context, 0).Run(long.MaxValue);
            return HybridSearch.Enter(context);
        }, slices: _ => 8, optimum: ByEdac);

    [Fact]
    public void CoreSearchGoesOn()
    {
        // Learned clauses are not saved, so a hard core needs a longer life.
        AssertEnds(60, seed => WideNetworks.Of(seed), CoreSearch.Enter, slices: life => 1 + (life / 20));
        AssertEnds(20, seed => Generate.MaxCsp(7, 3, 20, 6, seed), CoreSearch.Enter, slices: life => 1 + life);
    }

    [Fact]
    public void PackingGoesOn() => AssertEnds(60, seed => ShapedNetworks.Packing(seed, hasResource: false), IndependentSetSearch.Enter);

    [Fact]
    public void LocationGoesOn() => AssertEnds(40, ShapedNetworks.Warehouses, LagrangianTree.EnterFacilities);

    [Fact]
    public void CoveringGoesOn() => AssertEnds(40, ShapedNetworks.Cover, LagrangianTree.EnterCovers);

    [Fact]
    public void SemidefiniteSearchGoesOn() => AssertEnds(40, ShapedNetworks.Quadratic, SemidefiniteSearch.Enter);

    [Fact]
    public void DecompositionSearchGoesOn() =>
        AssertEnds(20, seed => RandomNetworks.Banded(seed, 30, 3, 2), DecompositionSearch.Enter, optimum: ByEdac);

    [Fact]
    public void RegionsGoOn()
    {
        foreach (var network in Seeds.UpTo(6).Select(seed => RandomNetworks.Banded(seed, 40, 4, 3, hardness: 0)))
        {
            var (best, random) = (Unbroken(RandomNetworks.Tables(network)), new Random(0));
            var saved = new SavedPart("", 0, [], [.. best.Assignment!]);
            for (var life = 0; life < 100; life++)
                saved = Live(RandomNetworks.Tables(network), saved, RegionBound.Enter, 1, random);
            Assert.InRange(saved.LowerBound, 1, best.Cost);
            Assert.True(
                saved.LowerBound
                    > Live(RandomNetworks.Tables(network), new("", 0, [], saved.Solution), RegionBound.Enter, 1, random).LowerBound
            );
        }
    }

    [Fact]
    public void ASplitKeepsItsValuesUnderAnotherOrder()
    {
        var network = RandomNetworks.Tables(Generate.MaxCsp(3, 14, 3, 100, 1));
        using var part = new Subproblem(network, new(), null, CancellationToken.None);
        var space = new SearchSpace(CompiledNetwork.Create(network, network.Top, part.Stop), part);
        var places = space.Compiled.ValueOrder(0).Places;
        var bytes = Binary.Bytes(writer => SavedNodes.Write(writer, space, [new(new(null, new(0, Branch.Before, 5), 1), 0)]));
        int[] removed = [.. Enumerable.Range(0, places.Length).Where(a => places[a] >= 5)];
        Array.Reverse(places);
        List<Decision> decisions = [];
        Binary.Read(bytes, reader =>
        {
            for (var route = SavedNodes.Read(reader, space).Single().Route; route is not null; route = route.Parent)
                decisions.Insert(0, route.Decision);
        });
        Assert.Equal(removed.Select(a => new Decision(0, Branch.Remove, a)), decisions);
    }

    private static long ByEdac(TableNetwork network) => Unbroken(network).Cost;

    private static (int[]? Assignment, long Cost) Unbroken(TableNetwork network)
    {
        using var part = new Subproblem(network, new(), null, CancellationToken.None);
        part.Run(() => HybridSearch.On(new EngineContext(part, 0, 1 << 20).Space).Run(long.MaxValue));
        return part.Solution;
    }

    private static void AssertEnds(
        int seeds,
        Func<int, Network> make,
        Func<EngineContext, Entry?> enter,
        Func<int, int>? slices = null,
        Func<TableNetwork, long>? optimum = null
    )
    {
        var resumed = 0;
        foreach (var seed in Seeds.UpTo(seeds))
        {
            var (given, random) = (make(seed), new Random(seed));
            var (network, saved) = (RandomNetworks.Tables(given), new SavedPart("", 0, [], null));
            var least = (optimum ?? Enumeration.Optimum)(network);
            long Cost() => saved.Solution is null ? network.Top : network.Evaluate(saved.Solution);
            for (var life = 0; saved.Digest == "" && saved.LowerBound < Cost(); life++)
            {
                saved = Live(network, saved, enter, slices?.Invoke(life) ?? 1, random);
                Assert.True(saved.LowerBound <= least && life < MostLives, $"{given.Name}, life {life}");
                resumed += life == 1 ? 1 : 0;
            }

            Assert.True(saved.Digest != "" || Cost() == least, given.Name);
        }

        Assert.True(resumed > 0);
    }

    /// <summary>The result has a digest if the engine does not apply.</summary>
    private static SavedPart Live(TableNetwork network, SavedPart saved, Func<EngineContext, Entry?> enter, int leastSlices, Random random)
    {
        using var part = new Subproblem(network, new(), null, CancellationToken.None) { Saved = new(saved.Records) };
        if (saved.Solution is not null)
            part.Offer(saved.Solution, "test");
        part.RaiseLowerBound(saved.LowerBound, "test");
        var applies = true;
        part.Run(() =>
        {
            var context = new EngineContext(part, 0, random.Next(2) * 1_000_000);
            Reformulation.Resume(context);
            var engine = enter(context)?.Create(0);
            applies = engine is not null;
            for (var slices = leastSlices + random.Next(3); slices > 0 && engine is { } && !part.IsSolved; slices--)
                engine.Run(random.Next(1, 3000));
        });
        return SavedPart.Of(part, applies ? "" : "none");
    }
}
