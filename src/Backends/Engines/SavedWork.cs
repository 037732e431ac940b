namespace MucWcsp.Backends;

/// <summary>
/// What the engines of one part keep in a checkpoint, as named records. A record states facts about the part's network, and may leave out
/// whatever cannot beat the part's best solution. One that rests on more, such as cost moves, must check that itself. A record whose layout
/// or meaning changes needs a new name; those that nobody asks for are carried along.
/// </summary>
internal sealed class SavedWork(Dictionary<string, byte[]> records)
{
    private readonly Dictionary<string, Action<BinaryWriter>> _followed = [];
    private readonly Lock _lock = new();

    public byte[]? this[string name]
    {
        get
        {
            lock (_lock)
                return records.GetValueOrDefault(name);
        }
    }

    /// <summary>Calls <paramref name="read"/> if there is such a record.</summary>
    public void Read(string name, Action<BinaryReader> read)
    {
        if (this[name] is { } bytes)
            Binary.Read(bytes, read);
    }

    /// <summary>Writes a record now.</summary>
    public void Put(string name, Action<BinaryWriter> write)
    {
        var bytes = Binary.Bytes(write);
        lock (_lock)
            records[name] = bytes;
    }

    /// <summary>
    /// Has a record written for each checkpoint: at any moment, on another thread, and even after the engine was stopped or a later writer
    /// has taken its place.
    /// </summary>
    public void Follow(string name, Action<BinaryWriter> write)
    {
        lock (_lock)
        {
            records.Remove(name);
            _followed[name] = write;
        }
    }

    /// <summary>
    /// The top that an earlier run built a structure with, unless <paramref name="least"/> is higher. With the same top the structure comes
    /// out the same, so that the records that rest on it still fit.
    /// </summary>
    public long Top(string name, long least)
    {
        Read(name, reader => least = Math.Max(least, reader.Long()));
        Put(name, writer => writer.Put(least));
        return least;
    }

    /// <summary>The part's solution must be read after this, so that it is at least as good as any that a record counts on.</summary>
    public Dictionary<string, byte[]> Snapshot()
    {
        Dictionary<string, byte[]> all;
        KeyValuePair<string, Action<BinaryWriter>>[] followed;
        lock (_lock)
            (all, followed) = (new(records), [.. _followed]);
        foreach (var (name, write) in followed)
            all[name] = Binary.Bytes(write);
        return all;
    }
}
