using MucWcsp.Backends;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Mucs;

/// <summary>A front in the queue of the complete search.</summary>
internal readonly record struct QueuedFront(Front Front, Cap? Caps, long Key);

/// <summary>
/// Keeps the MUCs of a search in the checkpoint, and the queue of the complete search. Both hold for the same layers only.
/// </summary>
internal sealed class SavedMucs
{
    private readonly SavedWork _saved;
    private readonly LayeredNetwork _network;
    private readonly string _layers;
    private readonly List<Level[]> _mucs = [];
    private readonly Lock _lock = new();

    private SavedMucs(SavedWork saved, LayeredNetwork network) =>
        (_saved, _network, _layers) = (saved, network, Digest.Of(digest => Array.ForEach(network.Layers, own => digest.Add(own.Costs))));

    /// <summary>Hands the saved MUCs to <paramref name="learn"/>. Null when the solve has no checkpoint.</summary>
    public static SavedMucs? Resume(FrontOracle oracle, Action<Level[]> learn)
    {
        if (oracle.Bounds.Saved is not { } saved)
            return null;
        var mucs = new SavedMucs(saved, oracle.Network);
        mucs.Keep("mucs", reader => mucs._mucs.AddRange(reader.List(() => ReadLevels(reader))), writer =>
        {
            lock (mucs._lock)
                writer.PutList(mucs._mucs, muc => Write(writer, muc));
        });
        mucs._mucs.ForEach(learn);
        return mucs;
    }

    /// <summary>An empty MUC ends the search, so no search has to take one up.</summary>
    public void Add(Level[] muc)
    {
        lock (_lock)
            if (muc.Length > 0)
                _mucs.Add(muc);
    }

    /// <summary>
    /// Calls <paramref name="replace"/> if a queue was saved, and from then on saves what <paramref name="queue"/> lists.
    /// </summary>
    public void KeepQueue(Action<QueuedFront[]> replace, Func<List<QueuedFront>> queue) =>
        Keep(
            "fronts",
            reader => replace(reader.List(() => ReadFront(reader))),
            writer => writer.PutList(queue(), one => Write(writer, one))
        );

    private static Level[] ReadLevels(BinaryReader reader) => reader.List(() => new Level(reader.Int(), reader.Int()));

    private static void Write(BinaryWriter writer, IReadOnlyCollection<Level> levels) =>
        writer.PutList(levels, level => writer.Put(level.Constraint, level.Layer));

    private static void Write(BinaryWriter writer, QueuedFront queued)
    {
        List<Level> caps = [];
        for (var cap = queued.Caps; cap is not null; cap = cap.Next)
            caps.Add(cap.Level);
        Write(writer, queued.Front.Raised.ToArray());
        Write(writer, caps);
        writer.Put(queued.Key);
    }

    private QueuedFront ReadFront(BinaryReader reader) =>
        new(
            ReadLevels(reader).Aggregate(_network.Bottom, (front, level) => _network.Raise(front, level.Constraint, level.Layer)),
            ReadLevels(reader).Aggregate((Cap?)null, (next, level) => new Cap(level, next)),
            reader.Long()
        );

    private void Keep(string name, Action<BinaryReader> read, Action<BinaryWriter> write)
    {
        _saved.Read(name, reader =>
        {
            if (reader.ReadString() == _layers)
                read(reader);
        });
        _saved.Follow(name, writer =>
        {
            writer.Write(_layers);
            write(writer);
        });
    }
}
