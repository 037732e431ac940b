namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// A region of <see cref="RegionBound"/> as a checkpoint has it. <paramref name="Nodes"/> are those of its search for less than
/// <paramref name="Paid"/>, or empty.
/// </summary>
internal sealed record SavedRegion(int[] Variables, long Paid, long LowerBound, long Spent, Func<byte[]> Nodes)
{
    public static SavedRegion Read(BinaryReader reader)
    {
        var (variables, paid, lowerBound, spent, nodes) = (reader.Ints()!, reader.Long(), reader.Long(), reader.Long(), reader.Bytes());
        return new(variables, paid, lowerBound, spent, () => nodes);
    }

    /// <summary>A search that has found something cheaper may have cut off nodes by that, so its nodes are not kept.</summary>
    public static byte[] NodesOf(SearchSpace? space) =>
        space is not null
        && Binary.Bytes(writer => SavedNodes.Write(writer, space, space.Open.Snapshot())) is var nodes
        && space.Bounds.Best is null
            ? nodes
            : [];

    public void Write(BinaryWriter writer)
    {
        writer.PutInts(Variables);
        writer.Put(Paid, LowerBound, Spent);
        writer.PutBytes(Nodes());
    }
}
