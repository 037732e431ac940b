namespace MucWcsp.Checkpoints;

/// <summary>The latest checkpoint and the one before it, under a lock that the system lifts when its process dies.</summary>
internal sealed class CheckpointFolder : IDisposable
{
    private readonly string _folder;
    private readonly FileStream _lock;

    public CheckpointFolder(string folder)
    {
        if (File.Exists(_folder = folder))
            throw new InputException(folder, 0, "a checkpoint needs a folder, and this is a file");
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, "lock");
        try
        {
            _lock = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (IsHeld(error))
        {
            throw new InputException(folder, 0, "another solve is using this checkpoint");
        }
    }

    public string Latest => Path.Combine(_folder, "checkpoint");

    private string Previous => Latest + ".previous";

    /// <summary>Null in a new folder. <paramref name="fallBack"/> is called if the latest is damaged, and the one before serves.</summary>
    public Snapshot? Load(Action fallBack)
    {
        if (SealedFile.Read(Latest, Snapshot.Read) is { } latest)
            return latest;
        if (!File.Exists(Latest) && !File.Exists(Previous))
            return null;
        var previous =
            SealedFile.Read(Previous, Snapshot.Read)
            ?? throw new InputException(_folder, 0, "the checkpoint is damaged; remove the folder or name another to start again");
        fallBack();
        return previous;
    }

    /// <summary>The temporary name is always the same, so that kills leave no litter. The data is on disk before the rename.</summary>
    public void Save(Snapshot snapshot)
    {
        var next = Latest + ".next";
        try
        {
            using (var stream = File.Create(next))
            {
                SealedFile.Write(stream, snapshot.Write);
                stream.Flush(flushToDisk: true);
            }

            if (File.Exists(Latest))
                File.Move(Latest, Previous, overwrite: true);
            File.Move(next, Latest, overwrite: true);
        }
        finally
        {
            File.Delete(next);
        }
    }

    public void Dispose() => _lock.Dispose();

    /// <summary>EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.</summary>
    private static bool IsHeld(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}
