using MucWcsp.Backends;

namespace MucWcsp.Sharing;

/// <summary>A subproblem: some open nodes of one part, with the part's digest and the record of its cost moves.</summary>
internal sealed record Order(long Id, int Part, string Digest, byte[] CostMoves, byte[] Nodes)
{
    public static Order Read(BinaryReader reader) => new(reader.Long(), reader.Int(), reader.ReadString(), reader.Bytes(), reader.Bytes());

    public void Write(BinaryWriter writer)
    {
        writer.Put(Id, Part);
        writer.Write(Digest);
        writer.PutBytes(CostMoves);
        writer.PutBytes(Nodes);
    }
}

/// <summary>
/// From a task: subproblem <paramref name="Id"/> has nothing better than <paramref name="Solution"/> outside the nodes that are
/// <paramref name="Left"/>. With <see cref="OnlySolution"/> for an id, it claims nothing.
/// </summary>
internal sealed record Report(long Id, int Part, int[]? Solution, byte[] Left, long Milliseconds, long Nodes, long Backtracks)
{
    public const long OnlySolution = -1;

    public static Report Read(BinaryReader reader) =>
        new(reader.Long(), reader.Int(), reader.Ints(), reader.Bytes(), reader.Long(), reader.Long(), reader.Long());

    public void Write(BinaryWriter writer)
    {
        writer.Put(Id, Part);
        writer.PutInts(Solution);
        writer.PutBytes(Left);
        writer.Put(Milliseconds, Nodes, Backtracks);
    }
}

/// <summary>From the submitter to all: the best solution of each open part, and whether the subproblems have run out.</summary>
internal sealed record News(long Edition, bool IsStarving, Dictionary<int, int[]?> Solutions)
{
    public static News Read(BinaryReader reader) =>
        new(reader.Long(), reader.ReadBoolean(), reader.List(() => (reader.Int(), reader.Ints())).ToDictionary());

    public void Write(BinaryWriter writer)
    {
        writer.Put(Edition);
        writer.Write(IsStarving);
        writer.PutList(Solutions, solution =>
        {
            writer.Put(solution.Key);
            writer.PutInts(solution.Value);
        });
    }
}
