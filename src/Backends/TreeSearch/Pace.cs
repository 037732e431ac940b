namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Guesses when a tree will be done, from how fast its open share fell in the later half of the time. A best-first bound stays low until
/// shortly before the end, and would make the search look far worse than it is.
/// </summary>
internal sealed class Pace
{
    // The nodes that are left are the harder ones.
    private const double Caution = 2;

    // A tree that goes on below this share is lopsided, and its share says nothing.
    private const double LeastTellingShare = 0.01;
    private const double Spacing = 1.2;

    private readonly List<(long Ticks, double Share)> _history = [];

    public double? TicksLeft { get; private set; }

    public void Record(long ticks, double share)
    {
        if (_history.Count == 0 || ticks > Spacing * _history[^1].Ticks)
            _history.Add((ticks, share));
        var earlier = _history.LastOrDefault(step => 2 * step.Ticks <= ticks, (Ticks: ticks, Share: share));
        var fall = earlier.Share - share;
        TicksLeft = share >= LeastTellingShare && fall > 0 ? Caution * share * (ticks - earlier.Ticks) / fall : null;
    }
}
