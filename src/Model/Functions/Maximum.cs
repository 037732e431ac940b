using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>The largest of one cost for each position and value.</summary>
internal sealed class Maximum(int[] scope, Func<int, int, long> cost) : CostFunction(scope)
{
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
        var levels = Variables.SelectMany((x, i) => into.Weigh(x, a => cost(i, a)).Weights!).Append(0).Distinct().Order().ToArray();
        var level = into.NewVariable(levels.Length);
        into.Add([level], t => levels[t[0]]);
        foreach (var (i, x) in Variables.Index())
            into.Add([level, x], t => cost(i, t[1]) <= levels[t[0]] ? 0 : Cost.Forbidden);
    }
}
