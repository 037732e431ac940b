using MucWcsp.Backends;
using MucWcsp.Backends.CpSat;
using MucWcsp.Backends.Inference;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Cores;
using MucWcsp.Proofs;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>Each engine that logs its steps, alone and with no preprocessing. Every third run is cut short.</summary>
public sealed class CertifiedEngineTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Path => _scratch["a.proof"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Edac() => AssertCertified(HybridSearch.Enter);

    [Fact]
    public void Core() => AssertCertified(CoreSearch.Enter);

    [Fact]
    public void CoreOnConflicts() => AssertCertified(CoreSearch.Enter, seed => ShapedNetworks.Packing(seed, hasResource: seed % 3 == 0));

    [Fact]
    public void CoreWithDescent() =>
        AssertCertified(context => Entries.Any(new CoreSearch(context.Network, context.Part, 1 << 20) { ConflictsOfHardCore = 0 }));

    [Fact]
    public void CoreWithProbing() =>
        AssertCertified(context => Entries.Any(new CoreSearch(context.Network, context.Part, 1 << 20) { TicksBeforeProbing = 0 }));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AfterVac(bool isCoreGuided) =>
        AssertCertified(context => Entries.AfterVac(context, isCoreGuided, 100_000), share: 0.1);

    [Fact]
    public void Elimination() => AssertCertified(BucketElimination.Enter, seed => WideNetworks.Of(seed, withLinear: false));

    [Fact]
    public void Regions() =>
        AssertCertified(
            context => Entries.Any(new RegionBound(context.Space.Compiled, context.Part, 100)),
            seed => seed % 2 == 0 ? WideNetworks.Of(seed) : Sparse(seed),
            share: 0.1
        );

    [Fact]
    public void Lagrangian() => AssertCertified(PricedResource.Enter, seed => ShapedNetworks.Packing(seed, hasResource: true), share: 0.25);

    [Fact]
    public void CpSatFindsSolutionsAndRaisesNoBound()
    {
        var network = Certificates.ForEngines(ShapedNetworks.Packing(4, hasResource: true))!;
        Certificates.Prove(network, Path, false, part => CpSatEngine.Enter(new(part, 0, 1 << 20))!.Create(0)!.Run(long.MaxValue));
        var verdict = ProofChecker.Verify(network, Path);
        Assert.Equal((Enumeration.Optimum(network), 0L, null), (verdict.Cost, verdict.LowerBound, verdict.Optimum));
    }

    /// <summary>The search believes that some tables cost more than they do, as if a propagator projected too much.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEngineWithAPlantedBugInItsBoundYieldsAProofThatFails(bool isCoreGuided)
    {
        var falseClaims = 0;
        foreach (var seed in Seeds.UpTo(60))
        {
            var network = Certificates.ForEngines(RandomNetworks.Banded(seed, 7, 3, 4, ternary: true, hardness: 0))!;
            var bound = Certificates.Prove(network, Path, true, part =>
            {
                TableFunction Bent(TableFunction f, int i) => i % 5 == 0 ? new(f.Variables, f.Table.Map(cost => Cost.Add(cost, cost))) : f;
                var bent = new TableNetwork(part.Network.Sizes, [.. part.Network.Functions.Select(Bent)], part.Network.Top);
                var blind = new Unoffered(part);
                IEngine engine = isCoreGuided
                    ? new CoreSearch(bent, blind, 1 << 20)
                    : HybridSearch.On(new(CompiledNetwork.Create(bent, bent.Top, default), blind) { Open = new(100) });
                for (var turn = 0; turn < 20; turn++)
                    engine.Run(100_000);
            });
            if (bound <= Enumeration.Optimum(network))
                continue;
            falseClaims++;
            Assert.NotNull(ProofChecker.Verify(network, Path).Failure);
        }

        Assert.InRange(falseClaims, 10, int.MaxValue);
    }

    /// <summary>Few functions cost anything, so regions stay small.</summary>
    private static Network Sparse(int seed)
    {
        var (random, builder) = (new Random(seed), new NetworkBuilder($"sparse-{seed}"));
        long Draw(int x) => random.Next(x / 8 % 2 * 8, 10) < 4 ? random.NextInt64(9) : 0;
        for (var x = 0; x < 40; x++)
            foreach (var y in Enumerable.Range(Math.Max(0, builder.AddVariable(3) - 3), Math.Min(x, 3)))
                builder.AddTable([y, x], [.. Enumerable.Range(0, 9).Select(_ => Draw(x))]);
        return builder.Build();
    }

    private void AssertCertified(Func<EngineContext, Entry?> enter, Func<int, Network>? networks = null, double share = 0.4)
    {
        var (certified, seeds) = (0, Seeds.UpTo(240).ToArray());
        foreach (var seed in seeds)
        {
            var original = networks?.Invoke(seed) ?? (seed % 8 == 7 ? SearchedNetworks.Of(seed / 8) : WideNetworks.Of(seed));
            if (Certificates.ForEngines(original) is not { } network)
                continue;
            var bound = Certificates.Prove(network, Path, startsGreedily: seed % 5 > 0, part =>
            {
                var engine = enter(new(part, seed, 1 << 20))?.Create(seed);
                for (var turn = 0; engine is not null && turn < (seed % 3 == 0 ? 2 : 100) && (turn == 0 || !engine.IsExhausted); turn++)
                    engine.Run(seed % 3 == 0 ? 3000 : 300_000);
            });
            var verdict = ProofChecker.Verify(network, Path);
            Assert.True(verdict.Failure is null && verdict.LowerBound == bound, $"{network.Name}: {verdict.Failure}");
            if (CostTable.Product(network.Sizes) < 10_000)
                Assert.InRange(bound, 0, Enumeration.Optimum(network) ?? network.UpperBound);
            certified += bound > 0 ? 1 : 0;
        }

        Assert.InRange(certified, share * seeds.Length, seeds.Length);
    }

    /// <summary>Takes no solutions, which would give the bug away before the proof does.</summary>
    private sealed class Unoffered(Subproblem part) : IBounds
    {
        public long Cost => part.Cost;

        public long LowerBound => part.LowerBound;

        public int[]? Best => null;

        public CancellationToken Stop => part.Stop;

        public Statistics Statistics => part.Statistics;

        public Backends.Proving.Spool? Proof => part.Proof;

        public bool Offer(int[] assignment, string engine) => false;

        public void RaiseLowerBound(long bound, string engine, Backends.Proving.IDerivation? derivation = null) =>
            part.RaiseLowerBound(Math.Min(bound, part.Cost), engine, derivation);
    }
}
