namespace MucWcsp.Backends.Proving;

/// <summary>Joins logs into one gzip file. What is spooled is compressed already, and is copied as it is.</summary>
internal sealed class ProofOutput(Stream file, Spool spool)
{
    private readonly StepWriter _pending = new();

    public void Write(ReadOnlySpan<byte> steps)
    {
        _pending.Append(steps);
        if (_pending.Length >= Spool.Chunk)
            Flush();
    }

    public void Copy(Spool.Extent extent)
    {
        Flush();
        spool.Copy(extent, file);
    }

    public void Flush()
    {
        if (_pending.Length > 0)
            Spool.Compress(_pending.First(_pending.Length), file);
        _pending.Clear();
    }
}
