namespace MucWcsp.Preprocessing;

/// <summary>A min-fill elimination order and the clusters that it induces.</summary>
internal sealed class TreeDecomposition
{
    private const int LargestCountedDegree = 120;

    private TreeDecomposition(int[] order, int[][] separators) => (Order, Ranks, Separators) = (order, RanksIn(order), separators);

    /// <summary>The variables in the order of elimination.</summary>
    public int[] Order { get; }

    public int[] Ranks { get; }

    /// <summary>For each variable, its neighbours at the time it is eliminated. With them it forms a cluster.</summary>
    public int[][] Separators { get; }

    public int Width => Separators.Select(separator => separator.Length).DefaultIfEmpty().Max();

    /// <summary>Each variable's position in an order.</summary>
    public static int[] RanksIn(int[] order)
    {
        var ranks = new int[order.Length];
        for (var rank = 0; rank < order.Length; rank++)
            ranks[order[rank]] = rank;
        return ranks;
    }

    /// <summary>Null when the width passes <paramref name="widest"/>.</summary>
    public static TreeDecomposition? MinFill(int[][] neighbours, int widest, CancellationToken stop)
    {
        // A graph of width w has fewer than w edges for each vertex.
        if (neighbours.Sum(adjacent => (long)adjacent.Length) > 2L * widest * neighbours.Length)
            return null;
        var graph = Array.ConvertAll(neighbours, adjacent => new HashSet<int>(adjacent));
        var separators = new int[graph.Length][];
        var queue = new PriorityQueue<int, (long Fill, int Variable)>(
            Enumerable.Range(0, graph.Length).Select(x => (x, (Fill(graph, x), x)))
        );
        List<int> order = [];
        while (queue.TryDequeue(out var x, out var key))
        {
            stop.ThrowIfCancellationRequested();
            if (separators[x] is not null)
                continue;

            // Keys go stale as fill edges arrive, so each is checked when it comes up.
            if (Fill(graph, x) is var fill && fill > key.Fill)
            {
                queue.Enqueue(x, (fill, x));
                continue;
            }

            if (graph[x].Count > widest)
                return null;
            order.Add(x);
            separators[x] = [.. graph[x].Order()];
            foreach (var y in separators[x])
            {
                if (fill > 0)
                    graph[y].UnionWith(separators[x]);
                graph[y].Remove(y);
                graph[y].Remove(x);
            }

            foreach (var y in separators[x])
                queue.Enqueue(y, (Fill(graph, y), y));
        }

        return new TreeDecomposition([.. order], separators);
    }

    /// <summary>The missing edges among a variable's neighbours; all pairs where counting would be too slow.</summary>
    private static long Fill(HashSet<int>[] graph, int x)
    {
        int[] adjacent = graph[x].Count > LargestCountedDegree ? [] : [.. graph[x]];
        var missing = (long)graph[x].Count * (graph[x].Count - 1) / 2;
        for (var i = 0; i < adjacent.Length; i++)
            for (var j = 0; j < i; j++)
                missing -= graph[adjacent[i]].Contains(adjacent[j]) ? 1 : 0;
        return missing;
    }
}
