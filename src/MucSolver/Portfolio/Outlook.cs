using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>
/// Guesses when an engine will close the gap. Bounds tend to rise by equal steps with each doubling of the time, so the latest steps are
/// extrapolated on that scale.
/// </summary>
internal sealed class Outlook
{
    private const double DoublingsLookedBack = 2;

    // A stalled engine is taken to need the most doublings if it has closed none of the gap, and fewer for each time that it has halved it.
    private const double FewestWhenStalled = 3;
    private const double MostWhenStalled = 24;
    private const double SavedByHalving = 3;

    private readonly List<(long Spent, long Bound)> _history = [];
    private bool _isRestored;

    public bool IsKnown => _history.Count > 0;

    public void Record(long spent, long bound)
    {
        const double Spacing = 1.1;

        // The engine may have lost what the saved steps rest on.
        if (_isRestored)
            _history.RemoveAll(step => step.Bound > bound);
        _isRestored = false;
        if (_history is [.., var before, _] && spent < Spacing * before.Spent)
            _history.RemoveAt(_history.Count - 1);
        _history.Add((Math.Max(1, spent), bound));
    }

    public void Save(BinaryWriter writer) => writer.PutList(_history, step => writer.Put(step.Spent, step.Bound));

    public void Restore(BinaryReader reader)
    {
        _history.AddRange(reader.List(() => (reader.Long(), reader.Long())));
        _isRestored = true;
    }

    /// <summary>The ticks until the bound meets <paramref name="cost"/>. All engines started from <paramref name="floor"/>.</summary>
    public double TicksLeft(long floor, long cost)
    {
        var (spent, bound) = _history[^1];
        var earlier = _history.LastOrDefault(step => step.Spent * Math.Pow(2, DoublingsLookedBack) <= spent, _history[0]);
        var rise = earlier.Spent == spent ? 0 : (bound - earlier.Bound) / Math.Log2((double)spent / earlier.Spent);
        var gap = Math.Max(0.0, cost - bound);
        var halvings = Math.Log2((1.0 + cost - floor) / (1 + gap));
        var whenStalled = Math.Clamp(MostWhenStalled - (SavedByHalving * halvings), FewestWhenStalled, MostWhenStalled);
        return spent * (Math.Pow(2, rise > 0 ? Math.Min(gap / rise, whenStalled) : whenStalled) - 1);
    }
}
