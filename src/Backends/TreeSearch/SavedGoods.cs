using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>The open nodes and the goods of a decomposition search. They hold only for the same clusters over the same costs.</summary>
internal static class SavedGoods
{
    public static void Resume(SavedWork saved, Cluster root, SearchSpace space, OpenNodes open)
    {
        List<Subtree> subtrees = [.. root.Children];
        for (var i = 0; i < subtrees.Count; i++)
            subtrees.AddRange(subtrees[i].Cluster.Children);
        var shape = Digest.Of(digest =>
        {
            digest.Add(space.Network);
            digest.Add(space.Compiled.Top, space.Scale, root.Children.Count);
            foreach (var subtree in subtrees)
            {
                digest.Add([subtree.Cluster.Children.Count, .. subtree.Separator]);
                digest.Add(subtree.Inner);
            }
        });
        saved.Read(DecompositionSearch.Name, reader =>
        {
            if (reader.ReadString() != shape)
                return;
            open.Replace(SavedNodes.Read(reader, space));
            foreach (var subtree in subtrees)
                foreach (var (separator, good) in reader.List(() => (reader.Ints()!, new Good(reader.Long(), reader.Ints()))))
                    subtree.Goods[separator] = good;
        });
        saved.Follow(DecompositionSearch.Name, writer =>
        {
            writer.Write(shape);
            SavedNodes.Write(writer, space, open.Snapshot());
            foreach (var subtree in subtrees)
            {
                writer.PutList(subtree.Goods.ToArray(), good =>
                {
                    writer.PutInts(good.Key);
                    writer.Put(good.Value.LowerBound);
                    writer.PutInts(good.Value.Solution);
                });
            }
        });
    }
}
