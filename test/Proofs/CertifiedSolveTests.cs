using MucWcsp.Proofs;

namespace MucWcsp.Tests;

/// <summary>Whole solves with a proof, from the file's network to the conclusion.</summary>
public sealed class CertifiedSolveTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Path => _scratch["a.proof"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Method.Auto, 1)]
    [InlineData(Method.Auto, 2)]
    [InlineData(Method.Edac, 1)]
    [InlineData(Method.Core, 1)]
    public void SmallNetworksAreCertifiedAtTheOptimumOfEnumeration(Method method, int threads)
    {
        foreach (var seed in Seeds.UpTo(100))
        {
            Network[] networks =
            [
                WideNetworks.Of(seed),
                RandomNetworks.Mixed(seed, 6, 14),
                ShapedNetworks.Packing(seed, hasResource: seed % 2 == 0),
                seed % 2 == 0 ? ShapedNetworks.Gated(seed, keepApart: seed % 4 == 0) : ShapedNetworks.Quadratic(seed),
                Scratch.Parse(RandomKeywords.Wcsp(seed)),
            ];
            foreach (var network in networks)
                AssertSettles(network, new() { Method = method, Threads = threads }, Enumeration.Optimum(network));
        }
    }

    [Theory]
    [InlineData(Method.Auto, 1)]
    [InlineData(Method.Edac, 1)]
    [InlineData(Method.Edac, 3)]
    public void LargerNetworksAreCertifiedAtTheOptimumOfAPlainSolve(Method method, int threads)
    {
        foreach (var network in Seeds.UpTo(90).Select(SearchedNetworks.Of))
            AssertSettles(network, new() { Method = method, Threads = threads }, Optimum(network));
    }

    /// <summary>Some of these networks are far too hard for cores, so a run ends after some rises of its bound.</summary>
    [Fact]
    public void CoresOnLargerNetworksCertifyWhatTheyReach()
    {
        var (settled, seeds) = (0, Seeds.UpTo(90).ToArray());
        foreach (var network in seeds.Select(SearchedNetworks.Of))
        {
            var result = AssertCertifiesAfter(20, network, new() { Method = Method.Core, Threads = 1 });
            Enumeration.AssertSound(network, result, Optimum(network));
            settled += result.Status == SolveStatus.Optimal ? 1 : 0;
        }

        Assert.InRange(settled, seeds.Length / 4, seeds.Length);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Edac)]
    [InlineData(Method.Core)]
    public void ARunThatStopsEarlyCertifiesItsBound(Method method)
    {
        var (network, open) = (RandomNetworks.Banded(1, 30, 4, 10, hardness: 0), 0);
        var options = new SolverOptions { Method = method, Threads = 1 };
        Assert.Equal(0, Certificates.AssertCertifies(network, options, Path, null, new CancellationToken(canceled: true)).LowerBound);
        foreach (var reports in new[] { 1, 2, 3, 4, 6 })
        {
            var result = AssertCertifiesAfter(reports, network, options);
            open += result is { LowerBound: > 0, Status: not SolveStatus.Optimal } ? 1 : 0;
        }

        Assert.InRange(open, 1, 5);
        Assert.Equal([Path], Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public void AnUpperBoundAStartAndAFixAreCertifiedToo()
    {
        var network = RandomNetworks.Banded(3, 9, 3, 5, hardness: 0);
        var (optimum, options) = (Enumeration.Optimum(network), new SolverOptions { Threads = 1 });
        Assert.Equal(SolveStatus.Infeasible, Certificates.AssertCertifies(network, options with { UpperBound = optimum }, Path).Status);
        AssertSettles(network, options with { Start = new int[9] }, optimum);
        AssertSettles(network.Fix(4, 1), options, Enumeration.Optimum(network.Fix(4, 1)));
        Assert.EndsWith("for another network", ProofChecker.Verify(network, Path).Failure, StringComparison.Ordinal);
    }

    /// <summary>The first network has a function of each family, and so pins the decompositions that stored proofs start from.</summary>
    [Fact]
    public void StoredProofsOfVersion2StillHoldAndUseEveryRule()
    {
        HashSet<Rule> used = [];
        (string, string)[] stored = [("families.wcsp", "families"), ("proof-2/mixed.wcsp", "edac"), ("proof-2/mixed.wcsp", "core")];
        foreach (var (file, name) in stored)
        {
            var (network, path) = (NetworkFile.Load(Paths.Fixture(file)), Paths.Fixture($"proof-2/{name}.proof"));
            var verdict = ProofChecker.Verify(network, path);
            Assert.Equal((null, Optimum(network)), (verdict.Failure, verdict.Optimum));
            used.UnionWith(Certificates.Steps(network, path).Select(step => (Rule)step[0]));
        }

        Assert.Equal(Enum.GetValues<Rule>(), used.Order());
    }

    [Needs("shared")]
    public void PublicInstancesAreCertified()
    {
        (string Name, LoadOptions Options)[] instances =
        [
            ("celar/celar6-sub1.wcsp.xz", new()),
            ("celar/graph05.wcsp.xz", new()),
            ("celar-original/scen09", new()),
            ("spot5/spot5-505.wcsp.xz", new()),
            ("spot5-original/1504.spot.xz", new() { Capacity = 90300 }),
        ];
        foreach (var network in instances.Select(file => NetworkFile.Load(Paths.Shared($"instances/{file.Name}"), file.Options)))
            Assert.Equal(SolveStatus.Optimal, Certificates.AssertCertifies(network, new() { Threads = 1 }, Path).Status);
    }

    private static long? Optimum(Network network) => Solver.Solve(network, new() { Method = Method.Edac }).Cost;

    private SolveResult AssertCertifiesAfter(int reports, Network network, SolverOptions options)
    {
        using var stop = new CancellationTokenSource();
        return Certificates.AssertCertifies(network, options, Path, new StopAfter(reports, stop), stop.Token);
    }

    private void AssertSettles(Network network, SolverOptions options, long? optimum)
    {
        var result = Certificates.AssertCertifies(network, options, Path);
        Assert.Equal(
            (network.Name, optimum is null ? SolveStatus.Infeasible : SolveStatus.Optimal, optimum),
            (network.Name, result.Status, result.Cost)
        );
    }

    private sealed class StopAfter(int reports, CancellationTokenSource stop) : IProgress<Improvement>
    {
        public void Report(Improvement value)
        {
            if (value is not { LowerBound: > 0, Assignment: null } || --reports != 0)
                return;

            // This is called under the solver's locks, which the listeners of a cancellation need, so they must run on another thread.
            _ = stop.CancelAsync();
        }
    }
}
