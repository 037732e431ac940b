using MucWcsp.Backends;

namespace MucWcsp.Checkpoints;

/// <summary>A part's bounds and its engines' records. They hold for any network with this digest, and for no other.</summary>
internal sealed record SavedPart(string Digest, long LowerBound, Dictionary<string, byte[]> Records, int[]? Solution)
{
    /// <summary>The solution is read last, since the bound and the records may count on it.</summary>
    public static SavedPart Of(Subproblem part, string digest) =>
        new(digest, part.LowerBound, part.Saved!.Snapshot(), part.Solution.Assignment);

    public static SavedPart Read(BinaryReader reader) =>
        new(reader.ReadString(), reader.Long(), reader.List(() => (reader.ReadString(), reader.Bytes())).ToDictionary(), reader.Ints());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Digest);
        writer.Put(LowerBound);
        writer.PutList(Records, record =>
        {
            writer.Write(record.Key);
            writer.PutBytes(record.Value);
        });
        writer.PutInts(Solution);
    }
}

/// <summary>The content of a checkpoint. The bound and the solution are those of the network as it was given.</summary>
internal sealed record Snapshot(Identity Identity, long LowerBound, int[]? Solution, SavedPart[] Parts)
{
    public static Snapshot Read(BinaryReader reader) =>
        new(Identity.Read(reader), reader.Long(), reader.Ints(), reader.List(() => SavedPart.Read(reader)));

    public void Write(BinaryWriter writer)
    {
        Identity.Write(writer);
        writer.Put(LowerBound);
        writer.PutInts(Solution);
        writer.PutList(Parts, part => part.Write(writer));
    }
}
