using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Functions;

/// <summary>The number of different labels that the scope takes, with one label for each position and value.</summary>
internal sealed class DistinctValues(int[] scope, Func<int, int, long> label) : CostFunction(scope)
{
    public long Label(int position, int value) => label(position, value);

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        HashSet<long> used = [];
        for (var i = 0; i < tuple.Length; i++)
            used.Add(label(i, tuple[i]));
        return used.Count;
    }

    /// <summary>Each label has a Boolean that costs one, and that a position needs to take the label.</summary>
    internal override void Decompose(Decomposer into)
    {
        var labels = Variables.Select((x, i) => into.Weigh(x, a => label(i, a)).Weights!).ToArray();
        var (isUsed, price) = (new Dictionary<long, int>(), CostTable.FromDense([2], [0, 1]));
        foreach (var each in labels.SelectMany(own => own).Distinct().Order())
            into.Add(new TableFunction([isUsed[each] = into.NewVariable(2)], price));

        Dictionary<int[], CostTable> needs = new(SequenceComparer.Instance);
        foreach (var (x, own) in Variables.Zip(labels))
        {
            foreach (var values in Enumerable.Range(0, own.Length).GroupBy(a => own[a]))
            {
                int[] key = [own.Length, .. values];
                into.Add([x, isUsed[values.Key]], t => t[1] == 0 && own[t[0]] == values.Key ? Cost.Forbidden : 0, needs, key);
            }
        }
    }
}
