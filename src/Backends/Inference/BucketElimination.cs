using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>Solves a narrow network without search, by minimising out one variable after another. Its time is known beforehand.</summary>
internal sealed class BucketElimination(TableNetwork network, TreeDecomposition tree, IBounds bounds) : IEngine
{
    public const string Name = "elimination";
    private const long LargestBucket = 1 << 22;
    private const long MostKeptTuples = 1 << 25;

    public bool IsExhausted { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        new(Name, 2, _ => context.Tree is { } tree && Fits(context.Network, tree) ? new BucketElimination(context.Network, tree, context.Part) : null)
        {
            SetUp = context.Passes(10),
        };

    public static bool Fits(TableNetwork network, TreeDecomposition tree)
    {
        var kept = Array.ConvertAll(tree.Separators, separator => CostTable.Product(Array.ConvertAll(separator, x => network.Sizes[x])));
        return Cost.Sum(kept) <= MostKeptTuples && kept.Index().All(x => x.Item * network.Sizes[x.Index] <= LargestBucket);
    }

    public long Run(long ticks)
    {
        var buckets = Array.ConvertAll(network.Sizes, _ => new List<TableFunction>());
        long optimum = 0,
            spent = 0;
        void File(TableFunction function)
        {
            if (function.Variables.Length == 0)
                optimum = Cost.Add(optimum, function.CostOf([]));
            else
                buckets[function.Variables.MinBy(x => tree.Ranks[x])].Add(function);
        }

        Array.ForEach(network.Functions, File);
        foreach (var x in tree.Order)
        {
            bounds.Stop.ThrowIfCancellationRequested();
            int[] scope = [.. tree.Separators[x], x];
            var message = TableAlgebra.MinimizeOutLast(scope, Array.ConvertAll(scope, y => network.Sizes[y]), buckets[x]);
            spent += message.Table.TupleCount * network.Sizes[x] * (1 + buckets[x].Count);
            File(message);
        }

        var values = new int[buckets.Length];
        foreach (var x in tree.Order.Reverse())
            TableAlgebra.ChooseCheapest(x, Enumerable.Range(0, network.Sizes[x]), buckets[x], values);
        bounds.Offer(values, Name);
        bounds.RaiseLowerBound(optimum, Name);
        IsExhausted = true;
        return spent;
    }
}
