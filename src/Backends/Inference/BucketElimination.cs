using MucWcsp.Backends.Proving;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>Solves a narrow network without search, by minimising out one variable after another. Its time is known beforehand.</summary>
internal sealed class BucketElimination : IEngine
{
    private const string Name = "elimination";

    // Eight bytes a tuple keep all of it within about 400 MB.
    private const long LargestBucket = 1 << 24;
    private const long MostKeptTuples = 1 << 25;

    private readonly TableNetwork _network;
    private readonly TreeDecomposition _tree;
    private readonly IBounds _bounds;
    private readonly List<TableFunction>[] _buckets;
    private readonly JoinLog? _log;
    private long _optimum;
    private int _eliminated;

    public BucketElimination(TableNetwork network, TreeDecomposition tree, IBounds bounds)
    {
        (_network, _tree, _bounds, _buckets) = (network, tree, bounds, Array.ConvertAll(network.Sizes, _ => new List<TableFunction>()));
        Array.ForEach(network.Functions, File);
        _log = bounds.Proof is { } spool ? new(new(spool), network) : null;
        _log?.Log.Whole(network, network.Top);
        TicksLeft = tree.Order.Sum(x => (double)TicksOf(x));
    }

    public bool IsExhausted { get; private set; }

    public double? TicksLeft { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        new(Name, Role.Prover, _ =>
            context.Tree is { } tree && Fits(context.Network, tree) ? new BucketElimination(context.Network, tree, context.Part) : null
        )
        {
            LogsSteps = true,
            SetUp = context.Passes(1) + context.DecomposingTicks,
        };

    public static bool Fits(TableNetwork network, TreeDecomposition tree)
    {
        var kept = Array.ConvertAll(tree.Separators, separator => CostTable.Product(Array.ConvertAll(separator, x => network.Sizes[x])));
        return Cost.Sum(kept) <= MostKeptTuples && kept.Index().All(x => x.Item * network.Sizes[x.Index] <= LargestBucket);
    }

    public long Run(long ticks)
    {
        long spent = 0;
        for (; _eliminated < _tree.Order.Length && spent < ticks; _eliminated++)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            var x = _tree.Order[_eliminated];
            int[] scope = [.. _tree.Separators[x], x];
            var message = TableAlgebra.MinimizeOutLast(scope, Array.ConvertAll(scope, y => _network.Sizes[y]), _buckets[x]);
            _log?.Join(message, _buckets[x], new(x, TakesUnary: true));
            File(message);
            spent += TicksOf(x);
        }

        TicksLeft -= spent;
        if (_eliminated < _tree.Order.Length)
            return spent;
        var values = new int[_buckets.Length];
        foreach (var x in _tree.Order.Reverse())
            TableAlgebra.ChooseCheapest(x, Enumerable.Range(0, _network.Sizes[x]), _buckets[x], values);
        _bounds.Offer(values, Name);
        _bounds.RaiseLowerBound(_optimum, Name, _log is null ? null : Derivation.Block(_log.Log.Commit()));
        IsExhausted = true;
        return spent;
    }

    private long TicksOf(int x)
    {
        const int TicksPerBucket = 2000;
        const int TicksPerTuple = 6;
        return TicksPerBucket
            + (TicksPerTuple * _network.Sizes[x] * CostTable.Product(Array.ConvertAll(_tree.Separators[x], y => _network.Sizes[y])));
    }

    private void File(TableFunction function)
    {
        if (function.Variables.Length == 0)
            _optimum = Cost.Add(_optimum, function.CostOf([]));
        else
            _buckets[function.Variables.MinBy(x => _tree.Ranks[x])].Add(function);
    }
}
