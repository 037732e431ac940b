using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>Eliminates a variable that is fixed, that another determines, or that has at most two neighbours.</summary>
internal sealed class Elimination(WorkingNetwork network)
{
    private const int LargestBucket = 1 << 17;

    private readonly List<(int Variable, TableFunction[] Bucket)> _eliminated = [];

    public bool[] IsEliminated { get; } = new bool[network.Sizes.Length];

    /// <summary>A variable of a linear constraint goes only when it is fixed.</summary>
    public bool Try(int y)
    {
        var alive = network.Alive(y);
        if (alive.Length == 0)
            network.Constant = Cost.Forbidden;
        else if (alive.Length == 1)
            Substitute(y, -1, alive, null);
        else
            return network.Resources[y].Length == 0 && (TryMinimizeOut(y) || TrySubstituteDeterminer(y, alive));
        return true;
    }

    /// <summary>Gives each eliminated variable its best value among <paramref name="alive"/>, latest first.</summary>
    public void Restore(int[] values, int[][] alive)
    {
        for (var i = _eliminated.Count - 1; i >= 0; i--)
        {
            var (y, bucket) = _eliminated[i];
            TableAlgebra.ChooseCheapest(y, alive[y], alive[y].Length > 1 ? bucket : [], values);
        }
    }

    /// <summary>Takes a variable out with its functions, which are kept to choose its value later.</summary>
    private TableFunction[] TakeBucket(int y)
    {
        TableFunction[] bucket = [.. network.FunctionsOn[y], network.UnaryFunction(y)];
        foreach (var function in bucket)
            network.Remove(function);
        IsEliminated[y] = true;
        _eliminated.Add((y, bucket));
        return bucket;
    }

    private bool TryMinimizeOut(int y)
    {
        if (network.FunctionsOn[y].Count > 3)
            return false;
        int[] scope = [.. network.FunctionsOn[y].SelectMany(f => f.Variables).Where(x => x != y).Distinct().Order(), y];
        var sizes = network.SizesOf(scope);
        if (scope.Length > 3 || (scope.Length > 1 && CostTable.Product(sizes) > LargestBucket))
            return false;
        var bucket = TakeBucket(y);
        var result = TableAlgebra.MinimizeOutLast(scope, sizes, bucket);
        network.Log?.Join(result, bucket, new(y, TakesUnary: true));
        network.Add(result);
        return true;
    }

    private bool TrySubstituteDeterminer(int y, int[] alive)
    {
        foreach (var link in network.FunctionsOn[y])
        {
            if (link.Variables.Length != 2 || !WorkingNetwork.CanExpand(link))
                continue;
            var x = link.Variables[0] + link.Variables[1] - y;
            if (network.Sizes[x] > network.Sizes[y] || Images(link, x, y, alive) is not { } images)
                continue;

            // A sparse table could grow if two values of x gave the same value of y.
            if (!network.FunctionsOn[y].All(f => f.Table.IsDense) && images.Distinct().Count() < images.Length)
                continue;
            if (network.Log is not null && !network.FunctionsOn[y].All(WorkingNetwork.CanExpand))
                continue;
            Substitute(y, x, images, link);

            // The link alone gives the value back, so the other tables need not stay in memory.
            _eliminated[^1] = (y, [link]);
            return true;
        }

        return false;
    }

    /// <summary>The one value of y that each value of x allows; null if one allows two.</summary>
    private int[]? Images(TableFunction link, int x, int y, int[] alive)
    {
        var (costs, strideX, strideY) = (link.Table.AllCosts(), TableAlgebra.Stride(link, x), TableAlgebra.Stride(link, y));
        var images = new int[network.Sizes[x]];
        for (var a = 0; a < images.Length; a++)
        {
            // A value that allows none stays forbidden whichever image it gets.
            images[a] = alive[0];
            var allowed = 0;
            foreach (var b in network.Unary[x][a] < network.Top ? alive : [])
            {
                if (costs[(a * strideX) + (b * strideY)] >= network.Top)
                    continue;
                if (++allowed > 1)
                    return null;
                images[a] = b;
            }
        }

        return images;
    }

    private void Substitute(int y, int x, int[] images, TableFunction? link)
    {
        (int, int[]) Follow(int z) => z == y ? (x, images) : (z, [.. Enumerable.Range(0, network.Sizes[z])]);
        var bucket = TakeBucket(y);
        var rewritten = bucket.Select(function => TableAlgebra.Rewrite(function, Array.ConvertAll(function.Variables, Follow)));

        // Only a proof needs them all at once. Otherwise each is merged into the network before the next is made.
        if (network.Log is { } log)
            Tell(log, y, link, bucket.Zip(rewritten = [.. rewritten]).SkipLast(1));
        foreach (var function in rewritten)
            network.Add(function);
    }

    /// <summary>The link justifies the other tables' new form, so it goes last, and takes the unary costs along.</summary>
    private static void Tell(ISimplifierLog log, int y, TableFunction? link, IEnumerable<(TableFunction Old, TableFunction New)> tables)
    {
        foreach (var (old, rewritten) in tables.OrderBy(table => table.Old == link))
        {
            if (link is not null)
                log.Join(rewritten, [old], old == link ? new(y, TakesUnary: true) : new(y, TakesUnary: false, link));
            else if (rewritten.Variables.Length < 2)
                log.Join(rewritten, [old]);
            else
                log.Rename(old, rewritten);
        }

        if (link is null)
            log.Fix(y);
    }
}
