using MucWcsp.Decomposition;
using MucWcsp.Preprocessing;

namespace MucWcsp.Tests;

public class PreprocessingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SimplifyingKeepsTheOptimumAndMapsSolutionsBack(bool reduce)
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var original = RandomNetworks.Mixed(seed, 6, 14);
            var network = Tabulator.Of(original, original.UpperBound).Network;
            var simplifier = new Simplifier(network, reduce);
            Assert.Equal((seed, Enumeration.Optimum(network)), (seed, Enumeration.Optimum(simplifier.Network)));
            foreach (
                var assignment in Enumeration.Tuples(simplifier.Network.Sizes).Where(a => simplifier.Network.Evaluate(a) < network.Top)
            )
                Assert.Equal(simplifier.Network.Evaluate(assignment), network.Evaluate(simplifier.Restore(assignment)));
        }
    }

    [Fact]
    public void AVariableThatAnotherDeterminesIsEliminated()
    {
        var random = new Random(1);
        var builder = new NetworkBuilder();
        for (var x = 0; x < 6; x++)
            builder.AddVariable(3);
        for (var x = 0; x < 6; x++)
            for (var y = 0; y < x; y++)
                builder.AddTable([x, y], [.. Enumerable.Range(0, 9).Select(t => t % 4 == 0 ? 50L : random.Next(5))]);
        builder.AddSparseTable([0, 1], Cost.Forbidden, [([0, 1], 0), ([1, 2], 0), ([2, 0], 0)]);
        var network = Tabulator.Of(builder.Build(), Cost.Forbidden).Network;
        var reduced = new Simplifier(network, reduce: true).Network;
        Assert.Equal((5, Enumeration.Optimum(network)), (reduced.Sizes.Length, Enumeration.Optimum(reduced)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Cost.Forbidden)]
    public void SparseTablesOnOneScopeAreMerged(long defaultCost)
    {
        var builder = new NetworkBuilder();
        var (x, y) = (builder.AddVariable(200), builder.AddVariable(150));
        builder.AddSparseTable([x, y], defaultCost, [([1, 2], 5), ([3, 4], Cost.Forbidden), ([199, 0], 1)]);
        builder.AddSparseTable([y, x], 3, [([2, 1], 0), ([7, 7], 9), ([4, 3], 0)]);
        var network = Tabulator.Of(builder.Build(), Cost.Forbidden).Network;
        var merged = new Simplifier(network, reduce: false).Network;
        Assert.False(Assert.Single(merged.Functions, function => function.Variables.Length == 2).Table.IsDense);
        Assert.All(Enumeration.Tuples(network.Sizes), tuple => Assert.Equal(network.Evaluate(tuple), merged.Evaluate(tuple)));
    }

    [Fact]
    public void MinFillFindsTheWidthOfABand()
    {
        var network = RandomNetworks.Tables(RandomNetworks.Banded(1, 200, 2, 3));
        Assert.Equal(3, TreeDecomposition.MinFill(network.Neighbours, 10, default)!.Width);
        Assert.Null(TreeDecomposition.MinFill(network.Neighbours, 2, default));
    }
}
