namespace MucWcsp.Backends;

/// <summary>An assignment that is cheaper than the best solution on some variables, and dearer on those around them.</summary>
internal sealed record Lead(int[] Assignment, int[] Around);

/// <summary>
/// The latest leads. Regions find them by exact search, far from anything that a neighbourhood would reach, and neighbourhood search mends
/// the rest. That often fails, so a lead is kept to be tried again.
/// </summary>
internal sealed class Leads
{
    private const int MostKept = 6;

    private readonly List<Lead> _latest = [];
    private readonly Lock _lock = new();
    private int _untried;

    public void Add(Lead lead)
    {
        lock (_lock)
        {
            _latest.Add(lead);
            _latest.RemoveRange(0, Math.Max(0, _latest.Count - MostKept));
            _untried = Math.Min(_untried + 1, MostKept);
        }
    }

    public Lead? Untried()
    {
        lock (_lock)
            return _untried > 0 ? _latest[^_untried--] : null;
    }

    public Lead? Any(Random random)
    {
        lock (_lock)
            return _latest.Count > 0 ? _latest[random.Next(_latest.Count)] : null;
    }
}
