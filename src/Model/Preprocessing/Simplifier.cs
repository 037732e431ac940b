using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Makes a smaller network with the same optimum, and maps its solutions back. Its global functions must be linear.</summary>
internal sealed class Simplifier
{
    private readonly Elimination _elimination;
    private readonly int[] _kept;
    private readonly int[][] _values;

    /// <summary>Merges functions on one scope. With <paramref name="reduce"/>, also removes values and variables to a fixpoint.</summary>
    public Simplifier(TableNetwork network, bool reduce, CancellationToken stop = default)
        : this(network, reduce, null, stop) { }

    public Simplifier(TableNetwork network, bool reduce, ISimplifierLog? log, CancellationToken stop)
    {
        var working = new WorkingNetwork(network, log, stop);
        var dominance = new Dominance(working);
        _elimination = new Elimination(working);
        while (reduce && working.Constant < network.Top && working.TryTake(out var x))
        {
            stop.ThrowIfCancellationRequested();
            dominance.RemoveValues(x);
            if (!_elimination.Try(x))
                working.Release(x);
        }

        _values = [.. network.Sizes.Select((size, x) => reduce ? working.Alive(x) : [.. Enumerable.Range(0, size)])];
        _kept = [.. Enumerable.Range(0, _values.Length).Where(x => !_elimination.IsEliminated[x])];
        Network =
            working.Constant >= network.Top || _values.Any(values => values.Length == 0)
                ? new([], [Constant(Cost.Forbidden)], network.Top)
                : Compact(working, network.Linears, stop);
    }

    public TableNetwork Network { get; }

    /// <summary>For each variable of <see cref="Network"/>, its number in the original.</summary>
    public int[] Kept => _kept;

    /// <summary>An assignment of the original network that costs no more than the given one of <see cref="Network"/>.</summary>
    public int[] Restore(int[] assignment)
    {
        var values = new int[_values.Length];
        for (var i = 0; i < _kept.Length; i++)
            values[_kept[i]] = _values[_kept[i]][assignment[i]];
        _elimination.Restore(values, _values);
        return values;
    }

    /// <summary>The same values in <see cref="Network"/>. One that was removed becomes negative, and a negative one stays so.</summary>
    public int[] Project(int[] assignment) => Array.ConvertAll(_kept, x => Array.IndexOf(_values[x], assignment[x]));

    private static TableFunction Constant(long cost) => new([], CostTable.FromDense([], [cost]));

    private TableNetwork Compact(WorkingNetwork working, LinearConstraint[] linears, CancellationToken stop)
    {
        var index = new int[_values.Length];
        for (var i = 0; i < _kept.Length; i++)
            index[_kept[i]] = i;
        List<TableFunction> tables = [Constant(working.Constant)];
        foreach (var x in _kept)
        {
            stop.ThrowIfCancellationRequested();
            foreach (var f in working.FunctionsOn[x].Where(f => f.Variables[0] == x).Prepend(working.UnaryFunction(x)))
            {
                var renumbered = Array.TrueForAll(f.Variables, y => _values[y].Length == working.Sizes[y])
                    ? new TableFunction(Array.ConvertAll(f.Variables, y => index[y]), f.Table)
                    : TableAlgebra.Rewrite(f, Array.ConvertAll(f.Variables, y => (index[y], _values[y])));
                if (renumbered.Table.Costs.AsSpan().ContainsAnyExcept(0) || renumbered.Table is { HasDefault: true, Default: > 0 })
                    tables.Add(renumbered);
                working.Log?.Rename(f, renumbered);
            }
        }

        // An eliminated variable of a linear constraint has one value, so its term is a constant under whatever number it gets.
        CostFunction? Renumbered(LinearConstraint linear) =>
            LinearConstraint.AtMost(
                linear.Variables.Select(
                    (x, i) => (_elimination.IsEliminated[x] ? ~x : index[x], Array.ConvertAll(_values[x], a => linear.Uses[i][a]))
                ),
                linear.Capacity
            );
        var left = Array.ConvertAll(linears, Renumbered);
        foreach (var (linear, restated) in linears.Zip(left).Where(pair => pair.Second is not null))
            working.Log?.Restate(linear, restated!, _kept, _values);
        return new(
            Array.ConvertAll(_kept, x => _values[x].Length),
            [.. tables, .. left.OfType<TableFunction>()],
            working.Top,
            [.. left.OfType<LinearConstraint>()]
        );
    }
}
