using System.Collections.Concurrent;

namespace MucWcsp.Backends;

/// <summary>
/// Assignments that are cheaper than the best solution on some variables, and dearer around them. Regions find them by exact search, far
/// from anything that a neighbourhood would reach, and neighbourhood search mends the rest.
/// </summary>
internal sealed class Leads
{
    private const int MostWaiting = 8;

    private readonly ConcurrentQueue<(int[] Assignment, int[] Around)> _waiting = [];

    public void Add(int[] assignment, int[] around)
    {
        _waiting.Enqueue((assignment, around));
        if (_waiting.Count > MostWaiting)
            _waiting.TryDequeue(out _);
    }

    public bool TryTake(out (int[] Assignment, int[] Around) lead) => _waiting.TryDequeue(out lead);
}
