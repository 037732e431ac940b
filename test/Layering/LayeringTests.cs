using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public class LayeringTests
{
    [Fact]
    public void TheDefaultIsALayerOnlyIfSomeTupleHasIt()
    {
        Assert.Equal([1, 3], new Layers(CostTable.FromSortedRows([2], [0, 1], [3, 1], 0), 10).Costs);
        var layers = new Layers(CostTable.FromSortedRows([4], [0, 1, 2], [5, 10, 2], 5), 10);
        Assert.Equal([2, 5], layers.Costs);
        Assert.True(layers.Forbids);
    }

    [Fact]
    public void HardTablesListTheSideWithoutTheDefault()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var network = RandomNetworks.Mixed(seed);
            foreach (var table in network.Functions.Cast<TableFunction>().Select(f => f.Table).Where(table => table.Arity > 0))
            {
                var layers = new Layers(table, network.UpperBound);
                foreach (var (layer, cost) in layers.Costs.Index())
                {
                    foreach (var tuple in Enumeration.Tuples(table.Sizes))
                    {
                        bool ByList(HardTable hard) => hard.IsPositive == hard.Tuples.Chunk(table.Arity).Any(tuple.SequenceEqual);
                        Assert.Equal(
                            (table.CostOf(tuple) <= cost, table.CostOf(tuple) == cost),
                            (ByList(layers.AtMost(layer)), ByList(layers.Exactly(layer)))
                        );
                    }
                }
            }
        }
    }

    [Fact]
    public void TheQueueHoldsAFrontOnceHoweverItWasReached()
    {
        var bottom = Front.Bottom(0);
        var queue = new FrontQueue();
        Assert.True(queue.Add(bottom.With(new(900_000, 1), 2).With(new(4, 1), 3), 5));
        Assert.False(queue.Add(bottom.With(new(4, 1), 3).With(new(900_000, 1), 2), 5));
        Assert.True(queue.Add(bottom.With(new(4, 1), 3), 3));
        Assert.InRange(queue.Bytes, 1, 500);
        Assert.True(queue.TryTake(out var front, out _));
        Assert.Equal((3, 1, 0), (front.Cost, front[4], front[900_000]));
    }
}
