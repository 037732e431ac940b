using MucWcsp.Generators;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public class NetworkTests
{
    [Fact]
    public void SumsSaturate()
    {
        var builder = new NetworkBuilder();
        var x = builder.AddVariable(2);
        for (var i = 0; i < 3; i++)
            builder.AddTable([x], [1L << 62, 1L << 61]);
        Assert.Equal(Cost.Forbidden, builder.Build().Evaluate([0]));
        Assert.Equal(3L << 61, builder.Build().Evaluate([1]));
        Assert.Equal(Cost.Forbidden, builder.Build(3L << 61).Evaluate([1]));
    }

    [Fact]
    public void TheBuilderRefusesWhatDoesNotFit()
    {
        var builder = new NetworkBuilder();
        var x = builder.AddNamedVariable("colour", ["red", "green"]);
        Assert.Throws<ArgumentException>(() => builder.AddTable([x], [1]));
        Assert.Throws<ArgumentException>(() => builder.AddTable([x], [1, -1]));
        Assert.Throws<ArgumentException>(() => builder.AddTable([x, x], [0, 0, 0, 0]));
        Assert.Throws<ArgumentException>(() => builder.AddSparseTable([x], 0, [([2], 1)]));
        Assert.Throws<ArgumentException>(() => builder.Build().Evaluate([2]));
    }

    [Fact]
    public void DenseAndSparseTablesAgree()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            int[] sizes = [3, 2, 4];
            var builder = new TableBuilder(sizes, random.Next(3));
            for (var row = random.Next(30); row > 0; row--)
                builder.Add(Array.ConvertAll(sizes, random.Next), random.Next(4));
            var (dense, sparse) = (builder.Build(), builder.BuildSparse());
            Assert.Equal(dense.Costs, Enumeration.Tuples(sizes).Select(tuple => sparse.CostOf(tuple)));
            Assert.Equal(dense.Costs, dense.Compact().AllCosts());
            Assert.Equal(Fingerprint.Of(new(sizes, [new([0, 1, 2], dense)], 3)), Fingerprint.Of(new(sizes, [new([0, 1, 2], sparse)], 3)));
        }
    }

    [Fact]
    public void RandomClassesHaveTheirStatedShape()
    {
        var maxCsp = Generate.MaxCsp(20, 10, 47, 64, seed: 1);
        Assert.Equal(47, maxCsp.Functions.Select(f => (f.Scope[0], f.Scope[1])).Distinct().Count());
        Assert.All(maxCsp.Functions, f => Assert.Equal(64, Enumeration.Tuples([10, 10]).Sum(tuple => f.CostOf(tuple))));
        var max2Sat = Generate.Max2Sat(3, 12, seed: 1);
        Assert.All(Enumeration.Tuples(max2Sat.Sizes), assignment => Assert.Equal(3, max2Sat.Evaluate(assignment)));
    }
}
