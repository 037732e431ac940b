using System.Collections.Concurrent;
using MucWcsp.Backends.Propagation;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>What is known of a subtree under one assignment of its separator. A solution comes with the exact optimum.</summary>
internal sealed record Good(long LowerBound, int[]? Solution);

/// <summary>A child subtree as its parent numbers it. The child numbers the separator first, and the inner variables after it.</summary>
internal sealed record Subtree(int[] Separator, int[] Inner, Cluster Cluster)
{
    public ConcurrentDictionary<int[], Good> Goods { get; } = new(SequenceComparer.Instance);
}

/// <summary>
/// A cluster of a tree decomposition with the network of its subtree. Bags that share many variables are merged,
/// since so large a separator is hardly ever assigned twice alike. The root of each subtree is the heaviest bag that
/// leaves no child nearly all the weight, which starts the search where the costs are and keeps the tree shallow.
/// </summary>
internal sealed class Cluster
{
    private const int LargestSeparator = 12;
    private const int LargestSeparatorBits = 33;
    private const int SmallestSubtree = 3;
    private const int MostCandidates = 40;
    private const double MostInOneChild = 0.8;
    private const int Deepest = 24;

    private Cluster(CompiledNetwork compiled, int separator, List<int[]> bags, int depth, CancellationToken stop)
    {
        var network = compiled.Network;
        var weights = new double[network.Sizes.Length];
        foreach (var function in network.Functions.Where(function => function.Variables.Length > 1))
        {
            var weight = 1e-6 + DirectionalOrder.Mean(function.Table, compiled.Top);
            foreach (var x in function.Variables)
                weights[x] += weight;
        }

        var total = weights.Sum();
        var below = bags.Where((_, i) => i % (1 + (bags.Count / MostCandidates)) == 0)
            .Concat(bags.OrderByDescending(bag => bag.Sum(x => weights[x])).Take(3))
            .Where(_ => depth < Deepest)
            .Select(bag =>
                (Own: bag.Sum(x => weights[x]), Components: ComponentsWithout(network, [.. Enumerable.Range(0, separator), .. bag], stop))
            )
            .Select(root =>
                (
                    root.Own,
                    root.Components,
                    Heaviest: root.Components.Select(component => component.Sum(x => weights[x])).DefaultIfEmpty().Max()
                )
            )
            .OrderBy(root => (Math.Max(root.Heaviest, MostInOneChild * total), -root.Own))
            .FirstOrDefault()
            .Components
            ?? [];
        (Compiled, IsOwn) = (compiled, [.. network.Sizes.Select(_ => true)]);
        foreach (var inner in below.Where(component => component.Length >= SmallestSubtree))
        {
            foreach (var x in inner)
                IsOwn[x] = false;
            int[] around = [.. inner.SelectMany(x => network.Neighbours[x]).Except(inner)];
            var part = network.Restrict(
                [.. around, .. inner],
                inner.SelectMany(x => network.FunctionsOn[x]).Distinct().Select(f => network.Functions[f])
            );
            var numbers = inner.Index().ToDictionary(x => x.Item, x => around.Length + x.Index);
            List<int[]> innerBags =
            [
                .. bags.Select(bag => bag.Where(numbers.ContainsKey).Select(x => numbers[x]).ToArray()).Where(bag => bag.Length > 0),
            ];
            Children.Add(new Subtree(around, inner, new Cluster(compiled.Part(part), around.Length, innerBags, depth + 1, stop)));
        }

        Children.Sort((a, b) => a.Inner.Length - b.Inner.Length);
        Size = Math.Max(IsOwn.Count(isOwn => isOwn), Children.Select(child => child.Cluster.Size).DefaultIfEmpty().Max());
    }

    public CompiledNetwork Compiled { get; }

    /// <summary>Whether each variable is in this cluster, and not below it.</summary>
    public bool[] IsOwn { get; }

    public List<Subtree> Children { get; } = [];

    /// <summary>The most variables in any one cluster of the subtree.</summary>
    public int Size { get; }

    public static Cluster Of(CompiledNetwork compiled, TreeDecomposition tree, CancellationToken stop)
    {
        var bagOf = new HashSet<int>[tree.Order.Length];
        foreach (var x in tree.Order.Reverse())
        {
            var separator = tree.Separators[x];
            var parent = separator.Length == 0 ? null : bagOf[separator.MinBy(y => tree.Ranks[y])];
            var isLarge =
                separator.Length > LargestSeparator || separator.Sum(y => Math.Log2(compiled.Network.Sizes[y])) > LargestSeparatorBits;
            bagOf[x] = parent is not null && (isLarge || separator.Length == parent.Count) ? parent : [.. separator];
            bagOf[x].Add(x);
        }

        return new Cluster(compiled, 0, [.. bagOf.Distinct().Select(bag => bag.ToArray())], 0, stop);
    }

    private static List<int[]> ComponentsWithout(TableNetwork network, int[] removed, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        return Components.Of(network, removed);
    }
}
