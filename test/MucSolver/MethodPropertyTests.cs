namespace MucWcsp.Tests;

/// <summary>Every method against enumeration, on tables and linear constraints with numbers of every size.</summary>
public class MethodPropertyTests
{
    [Theory]
    [InlineData(Method.Auto, Backend.CpSat, 1, 600)]
    [InlineData(Method.Auto, Backend.CpSat, 2, 200)]
    [InlineData(Method.Core, Backend.CpSat, 1, 600)]
    [InlineData(Method.Edac, Backend.CpSat, 1, 400)]
    [InlineData(Method.Complete, Backend.CpSat, 1, 400)]
    [InlineData(Method.Complete, Backend.CpSatOnly, 1, 60)]
    [InlineData(Method.HittingSet, Backend.CpSat, 1, 200)]
    [InlineData(Method.Resolution, Backend.CpSat, 1, 100)]
    public void CompleteMethodsProveTheOptimum(Method method, Backend backend, int threads, int seeds)
    {
        var options = new SolverOptions { Method = method, Backend = backend, Threads = threads };
        foreach (var seed in Seeds.UpTo(seeds))
            Enumeration.AssertSolves(WideNetworks.Of(seed, withLinear: method != Method.Resolution), options);
    }

    [Theory]
    [InlineData(Method.Auto, Backend.CpSat)]
    [InlineData(Method.Core, Backend.CpSat)]
    [InlineData(Method.Edac, Backend.CpSat)]
    [InlineData(Method.Complete, Backend.CpSat)]
    [InlineData(Method.Complete, Backend.CpSatOnly)]
    [InlineData(Method.HittingSet, Backend.CpSat)]
    public void LongClausesAndCoversAreSolved(Method method, Backend backend)
    {
        var options = new SolverOptions { Method = method, Backend = backend, Threads = 1 };
        foreach (var seed in Seeds.UpTo(backend == Backend.CpSat ? 80 : 8))
        {
            Enumeration.AssertSolves(ShapedNetworks.LongClauses(seed), options);
            Enumeration.AssertSolves(ShapedNetworks.Cover(seed), options);
        }
    }

    [Fact]
    public void GmrIsSound()
    {
        foreach (var network in Seeds.UpTo(400).Select(seed => WideNetworks.Of(seed)))
            Enumeration.AssertSound(network, Solver.Solve(network, new() { Method = Method.Gmr }), Enumeration.Optimum(network));
    }
}
