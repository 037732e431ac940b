using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Eliminates a variable that is fixed, that another determines, or that has at most two neighbours.</summary>
internal sealed partial class Simplifier
{
    private const int LargestBucket = 1 << 17;

    private readonly List<(int Variable, TableFunction[] Bucket)> _eliminated = [];

    private bool TryEliminate(int y)
    {
        var alive = Alive(y);
        if (alive.Length == 0)
            _constant = Cost.Forbidden;
        else if (alive.Length == 1)
            Substitute(y, -1, alive);
        else
            return TryMinimizeOut(y) || TrySubstituteDeterminer(y, alive);
        return true;
    }

    /// <summary>Takes a variable out with its functions, which are kept to choose its value later.</summary>
    private TableFunction[] TakeBucket(int y)
    {
        TableFunction[] bucket = [.. _functionsOn[y], Unary(y)];
        foreach (var function in bucket)
            Remove(function);
        _isEliminated[y] = true;
        _eliminated.Add((y, bucket));
        return bucket;
    }

    private bool TryMinimizeOut(int y)
    {
        if (_functionsOn[y].Count > 3)
            return false;
        int[] scope = [.. _functionsOn[y].SelectMany(f => f.Variables).Where(x => x != y).Distinct().Order(), y];
        var sizes = SizesOf(scope);
        if (scope.Length > 3 || (scope.Length > 1 && CostTable.Product(sizes) > LargestBucket))
            return false;
        Add(TableAlgebra.MinimizeOutLast(scope, sizes, TakeBucket(y)));
        return true;
    }

    private bool TrySubstituteDeterminer(int y, int[] alive)
    {
        foreach (var link in _functionsOn[y])
        {
            if (link.Variables.Length != 2 || !CanExpand(link))
                continue;
            var x = link.Variables[0] + link.Variables[1] - y;
            if (_sizes[x] > _sizes[y] || Images(link, x, y, alive) is not { } images)
                continue;

            // A sparse table could grow if two values of x gave the same value of y.
            if (!_functionsOn[y].All(f => f.Table.IsDense) && images.Distinct().Count() < images.Length)
                continue;
            Substitute(y, x, images);
            return true;
        }

        return false;
    }

    /// <summary>The one value of y that each value of x allows; null if one allows two.</summary>
    private int[]? Images(TableFunction link, int x, int y, int[] alive)
    {
        var (costs, strideX, strideY) = (link.Table.AllCosts(), TableAlgebra.Stride(link, x), TableAlgebra.Stride(link, y));
        var images = new int[_sizes[x]];
        for (var a = 0; a < images.Length; a++)
        {
            // A value that allows none stays forbidden whichever image it gets.
            images[a] = alive[0];
            var allowed = 0;
            foreach (var b in _unary[x][a] < _top ? alive : [])
            {
                if (costs[(a * strideX) + (b * strideY)] >= _top)
                    continue;
                if (++allowed > 1)
                    return null;
                images[a] = b;
            }
        }

        return images;
    }

    private void Substitute(int y, int x, int[] images)
    {
        foreach (var function in TakeBucket(y))
            Add(
                TableAlgebra.Rewrite(
                    function,
                    Array.ConvertAll(function.Variables, z => z == y ? (x, images) : (z, [.. Enumerable.Range(0, _sizes[z])]))
                )
            );
    }

    private void RestoreEliminated(int[] values)
    {
        for (var i = _eliminated.Count - 1; i >= 0; i--)
        {
            var (y, bucket) = _eliminated[i];
            TableAlgebra.ChooseCheapest(y, _values[y], _values[y].Length > 1 ? bucket : [], values);
        }
    }
}
