using System.Runtime.CompilerServices;

namespace MucWcsp.Tables;

/// <summary>Sums, minima and changes of variables on tables.</summary>
internal static class TableAlgebra
{
    /// <summary>The dense sum over <paramref name="scope"/> of functions whose own scopes lie within it.</summary>
    public static long[] Sum(int[] scope, int[] sizes, IEnumerable<TableFunction> functions)
    {
        var sum = new long[CostTable.Product(sizes)];
        var offsets = new int[scope.Length][];
        foreach (var function in functions)
        {
            for (var i = 0; i < scope.Length; i++)
            {
                var stride = Stride(function, scope[i]);
                offsets[i] = new int[sizes[i]];
                for (var a = 0; a < sizes[i]; a++)
                    offsets[i][a] = a * stride;
            }

            Accumulate(sum, function.Table.AllCosts(), WithLongRows(offsets), 0, 0);
        }

        return sum;
    }

    /// <summary>The sum of sparse functions on one scope, which lists the tuples that any of them lists.</summary>
    public static TableFunction SumSparse(int[] scope, int[] sizes, IReadOnlyList<TableFunction> functions)
    {
        // Each listed tuple replaces one function's default cost, and 128 bits let a forbidden default be taken out again.
        Int128 defaults = 0;
        Dictionary<int[], Int128> changes = new(SequenceComparer.Instance);
        foreach (var function in functions)
        {
            var (table, row) = (function.Table, new int[scope.Length]);
            var positions = Array.ConvertAll(scope, x => Array.IndexOf(function.Variables, x));
            defaults += table.Default;
            for (var r = 0; r < table.Costs.Length; r++)
            {
                table.CopyRow(r, row);
                var tuple = Array.ConvertAll(positions, i => row[i]);
                changes[tuple] = changes.GetValueOrDefault(tuple) + table.Costs[r] - table.Default;
            }
        }

        var sum = new TableBuilder(sizes, long.CreateSaturating(defaults));
        foreach (var (tuple, change) in changes)
            sum.Add(tuple, long.CreateSaturating(defaults + change));
        return new TableFunction(scope, sum.BuildSparse());
    }

    /// <summary>The least sum of the functions over the last variable of the scope, as a function of the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TableFunction MinimizeOutLast(int[] scope, int[] sizes, IEnumerable<TableFunction> functions)
    {
        var costs = Sum(scope, sizes, functions);
        var minima = new long[costs.Length / sizes[^1]];
        for (var row = 0; row < minima.Length; row++)
        {
            // Without a branch, which would be a toss-up.
            var min = Cost.Forbidden;
            foreach (var cost in costs.AsSpan(row * sizes[^1], sizes[^1]))
                min = cost + ((min - cost) & ((min - cost) >> 63));
            minima[row] = min;
        }

        return new TableFunction(scope[..^1], CostTable.FromDense(sizes[..^1], minima));
    }

    /// <summary>
    /// Sets a variable to the first candidate at which the functions cost least beside the other values, and returns that cost.
    /// </summary>
    public static long ChooseCheapest(int variable, IEnumerable<int> candidates, IReadOnlyList<TableFunction> functions, int[] values)
    {
        var (best, least) = (-1, Cost.Forbidden);
        foreach (var candidate in candidates)
        {
            values[variable] = candidate;
            long cost = 0;
            for (var i = 0; i < functions.Count && cost < least; i++)
                cost = Cost.Add(cost, functions[i].CostIn(values));
            if (best < 0 || cost < least)
                (best, least) = (candidate, cost);
            if (least == 0)
                break;
        }

        values[variable] = best;
        return least;
    }

    /// <summary>How far apart a dense table keeps neighbouring values of a variable; zero outside the scope.</summary>
    public static int Stride(TableFunction function, int variable) =>
        Array.IndexOf(function.Variables, variable) is var position and >= 0
            ? (int)CostTable.Product(function.Table.Sizes.AsSpan(position + 1))
            : 0;

    /// <summary>
    /// Rewrites a function over new variables. Old position i follows the new variable <c>images[i].Variable</c>, and takes
    /// <c>images[i].Values[a]</c> when that takes a. A variable of −1 fixes the position at its one listed value.
    /// </summary>
    public static TableFunction Rewrite(TableFunction function, (int Variable, int[] Values)[] images)
    {
        var table = function.Table;
        var kept = images.Where(image => image.Variable >= 0).DistinctBy(image => image.Variable).ToArray();
        var (scope, sizes) = (Array.ConvertAll(kept, image => image.Variable), Array.ConvertAll(kept, image => image.Values.Length));
        var positions = Array.ConvertAll(images, image => Array.IndexOf(scope, image.Variable));
        if (!table.IsDense)
            return new TableFunction(scope, RewriteRows(table, images, positions, sizes));

        var offsets = Array.ConvertAll(sizes, size => new int[size]);
        var origin = 0;
        for (int i = table.Arity - 1, stride = 1; i >= 0; stride *= table.Sizes[i--])
        {
            if (positions[i] < 0)
                origin += stride * images[i].Values[0];
            else
                for (var a = 0; a < images[i].Values.Length; a++)
                    offsets[positions[i]][a] += stride * images[i].Values[a];
        }

        var costs = new long[CostTable.Product(sizes)];
        Accumulate(costs, table.Costs, offsets, 0, origin);
        return new TableFunction(scope, CostTable.FromDense(sizes, costs));
    }

    /// <summary>Each list of values must be free of repeats, so that a row has at most one new form.</summary>
    private static CostTable RewriteRows(CostTable table, (int Variable, int[] Values)[] images, int[] positions, int[] sizes)
    {
        var sources = Array.ConvertAll(images, image => image.Values.Index().ToDictionary(value => value.Item, value => value.Index));
        var builder = new TableBuilder(sizes, table.Default);
        var (old, tuple) = (new int[table.Arity], new int[sizes.Length]);
        for (var row = 0; row < table.Costs.Length; row++)
        {
            table.CopyRow(row, old);
            Array.Fill(tuple, -1);
            var survives = true;
            for (var i = 0; i < old.Length && survives; i++)
            {
                survives =
                    sources[i].TryGetValue(old[i], out var a) && (positions[i] < 0 || tuple[positions[i]] < 0 || tuple[positions[i]] == a);
                if (positions[i] >= 0)
                    tuple[positions[i]] = a;
            }

            if (survives)
                builder.Add(tuple, table.Costs[row]);
        }

        return builder.Build();
    }

    /// <summary>The last positions as one, so that small domains do not leave the innermost loop only two steps.</summary>
    private static int[][] WithLongRows(int[][] offsets)
    {
        const int LongEnough = 64;
        const int FewestPositions = 6;
        if (offsets.Length < FewestPositions)
            return offsets;
        var (row, count) = (offsets[^1], offsets.Length - 1);
        for (; count > FewestPositions / 2 && row.Length < LongEnough; count--)
        {
            var longer = new int[offsets[count - 1].Length * row.Length];
            for (var i = 0; i < longer.Length; i++)
                longer[i] = offsets[count - 1][i / row.Length] + row[i % row.Length];
            row = longer;
        }

        return [.. offsets[..count], row];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Span<long> into, long[] source, int[][] offsets, int position, int origin)
    {
        if (position < offsets.Length - 1)
        {
            var block = into.Length / offsets[position].Length;
            for (var a = 0; a < offsets[position].Length; a++)
                Accumulate(into.Slice(a * block, block), source, offsets, position + 1, origin + offsets[position][a]);
            return;
        }

        ReadOnlySpan<int> last = offsets.Length == 0 ? [0] : offsets[position];
        for (var a = 0; a < last.Length; a++)
        {
            // An overflow sets the sign bit, which the shift spreads into Forbidden without a branch.
            var sum = into[a] + source[origin + last[a]];
            into[a] = (sum | (sum >> 63)) & Cost.Forbidden;
        }
    }
}
