namespace MucWcsp.Backends.Proving;

/// <summary>
/// One thread's steps. They count only once they are committed, so an engine may be stopped anywhere. A long log goes to the spool.
/// </summary>
internal sealed class ProofLog(Spool spool) : StepWriter, IDerivation
{
    private readonly List<Spool.Extent> _spooled = [];
    private readonly Lock _lock = new();
    private int _committed;

    public ProofLog Commit()
    {
        lock (_lock)
        {
            if (Length >= Spool.Chunk)
            {
                _spooled.Add(spool.Add(First(Length)));
                Clear();
            }

            _committed = Length;
            return this;
        }
    }

    public void WriteTo(ProofOutput output)
    {
        lock (_lock)
        {
            _spooled.ForEach(output.Copy);
            output.Write(First(_committed));
        }
    }
}
