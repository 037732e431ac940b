using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>The largest of one cost for each position and value.</summary>
internal sealed class Maximum(int[] scope, Func<int, int, long> cost) : CostFunction(scope)
{
    public long CostAt(int position, int value) => cost(position, value);

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        long max = 0;
        for (var i = 0; i < tuple.Length; i++)
            max = Math.Max(max, cost(i, tuple[i]));
        return max;
    }

    /// <summary>One variable names a level that no position exceeds, and costs that level.</summary>
    internal override void Decompose(Decomposer into)
    {
        var costs = Variables.Select((x, i) => into.Weigh(x, a => cost(i, a)).Weights!).ToArray();
        var levels = costs.SelectMany(own => own).Append(0).Distinct().Order().ToArray();
        var level = into.NewVariable(levels.Length);
        into.Add([level], t => levels[t[0]]);
        Dictionary<int[], CostTable> ceilings = new(SequenceComparer.Instance);
        foreach (var (x, own) in Variables.Zip(costs))
        {
            var ranks = Array.ConvertAll(own, each => Array.BinarySearch(levels, each));
            into.Add([level, x], t => ranks[t[1]] <= t[0] ? 0 : Cost.Forbidden, ceilings, ranks);
        }
    }
}
