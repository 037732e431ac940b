using MucWcsp.Tables;
using MucWcsp.Valuations;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Depth-first branch and bound over any fair valuation structure, on copies of a <see cref="ValuedNetwork{T}"/>.
/// Each function counts by itself, so none is merged or decomposed. One too large to tabulate counts once its
/// scope is assigned.
/// </summary>
/// <param name="incumbent">Where solutions go.</param>
/// <param name="structure">How valuations combine.</param>
/// <param name="consistency">The levels with AC use GAC, those with DAC use DAC, and EDAC is taken as FDAC.</param>
/// <param name="valueOf">The valuation of one function's cost.</param>
/// <param name="best">The valuation to beat.</param>
internal sealed class ValuedSearch<T>(
    Incumbent incumbent,
    IValuationStructure<T> structure,
    Consistency consistency,
    Func<long, T> valueOf,
    Func<T> best
)
{
    private const string Name = "bnb";
    private const int LargestTable = 1 << 16;
    private const int MostValues = 1_000_000;

    private readonly Network _network = incumbent.Network;
    private ILookup<int, CostFunction> _large = null!;

    public void Run(Func<T, long> worstOf)
    {
        if (_network.Sizes.Sum(size => (long)size) > MostValues)
            throw new LimitException($"bnb takes at most {MostValues} values under the max and lex valuations");
        var isSmall = _network.Functions.ToLookup(f => f.Variables.Length < 2 || CostTable.Product(SizesOf(f)) <= LargestTable);
        _large = isSmall[false].SelectMany(f => f.Variables.Select(x => (x, f))).ToLookup(entry => entry.x, entry => entry.f);
        var root = new ValuedNetwork<T>(structure, _network.Sizes, isSmall[true].Select(f => (f.Variables, Tabulate(f))));
        var values = Array.ConvertAll(_network.Sizes, _ => -1);
        Enforce(root, [.. Enumerable.Range(0, values.Length)], values);
        incumbent.RootLowerBound = Math.Min(incumbent.Top, worstOf(root.LowerBound));
        incumbent.RaiseLowerBound(worstOf(root.LowerBound), Name);

        Stack<(ValuedNetwork<T> Node, int Variable, Queue<int> Values)> path = [];
        void Enter(ValuedNetwork<T> node)
        {
            if (!Beats(node.LowerBound))
                return;
            if (Array.IndexOf(values, -1) < 0)
                incumbent.Offer(values, Name);
            else if (SelectVariable(node, values) is var x)
                path.Push((node, x, new(Enumerable.Range(0, node.Sizes[x]).OrderBy(a => node.Unary[x][a], structure))));
        }

        for (Enter(root); path.TryPeek(out var frame);)
        {
            incumbent.Stop.ThrowIfCancellationRequested();
            var (node, x, open) = frame;
            if (open.TryDequeue(out values[x]) && Beats(node.LowerBound) && Beats(node.Unary[x][values[x]]))
            {
                incumbent.Statistics.Add(Counter.Nodes);
                Enter(Assign(node, x, values));
                continue;
            }

            incumbent.Statistics.Add(Counter.Backtracks);
            values[path.Pop().Variable] = -1;
        }

        incumbent.Prove(Name);
    }

    private bool Beats(T valuation) => structure.Compare(valuation, best()) < 0;

    private int[] SizesOf(CostFunction function) => Array.ConvertAll(function.Variables, x => _network.Sizes[x]);

    private T ValueOf(long cost) => valueOf(Cost.Cap(cost, incumbent.Top));

    private T[] Tabulate(CostFunction function)
    {
        incumbent.Stop.ThrowIfCancellationRequested();
        return Array.ConvertAll(CostTable.Tabulate(SizesOf(function), function.CostOf).Costs, ValueOf);
    }

    private int SelectVariable(ValuedNetwork<T> node, int[] values) =>
        Enumerable
            .Range(0, values.Length)
            .Where(x => values[x] < 0)
            .MinBy(x => node.Unary[x].Count(Beats) / (1.0 + node.TablesOn(x).Count));

    private ValuedNetwork<T> Assign(ValuedNetwork<T> parent, int x, int[] values)
    {
        var node = parent.Copy();
        for (var a = 0; a < node.Sizes[x]; a++)
            if (a != values[x])
                node.Unary[x][a] = structure.Top;
        foreach (var function in _large[x].Where(f => Array.TrueForAll(f.Variables, y => values[y] >= 0)))
            node.Constant = structure.Combine(node.Constant, ValueOf(function.CostIn(values)));
        Enforce(node, [x], values);
        return node;
    }

    private void Enforce(ValuedNetwork<T> node, int[] changed, int[] values)
    {
        if (consistency >= Consistency.Dac)
            node.EnforceDirectionalConsistency(incumbent.Stop);
        if (consistency is not (Consistency.Nc or Consistency.Dac))
        {
            node.EnforceArcConsistency(consistency > Consistency.Dac ? Enumerable.Range(0, values.Length) : changed, incumbent.Stop);
            return;
        }

        // Without AC, a table still hands its costs to the last open variable of its scope.
        foreach (var f in changed.SelectMany(node.TablesOn).Where(f => node.Scopes[f].Count(y => values[y] < 0) <= 1))
        {
            node.Absorb(f);
            node.Project(f, Math.Max(0, Array.FindIndex(node.Scopes[f], y => values[y] < 0)));
        }
    }
}
