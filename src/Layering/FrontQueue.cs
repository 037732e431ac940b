using System.Diagnostics.CodeAnalysis;

namespace MucWcsp.Layering;

/// <summary>A priority queue that holds each front once. Ties go to the lower rank, and then to the earlier arrival.</summary>
internal sealed class FrontQueue
{
    private const int BytesPerEntry = 160;
    private const int BytesPerLevel = 8;

    private readonly PriorityQueue<Front, (long Key, long Rank, long Arrival)> _heap = new();
    private readonly HashSet<Front> _queued = [];
    private long _arrivals;

    /// <summary>An estimate of the memory in use.</summary>
    public long Bytes { get; private set; }

    /// <summary>In no order.</summary>
    public IEnumerable<(Front Front, long Key)> Items => _heap.UnorderedItems.Select(item => (item.Element, item.Priority.Key));

    public bool Add(Front front, long key, long rank = 0)
    {
        if (!_queued.Add(front))
            return false;
        _heap.Enqueue(front, (key, rank, _arrivals++));
        Bytes += SizeOf(front);
        return true;
    }

    public bool TryTake([NotNullWhen(true)] out Front? front, out long key)
    {
        var found = _heap.TryDequeue(out front, out var priority);
        key = priority.Key;
        if (!found)
            return false;
        _queued.Remove(front!);
        Bytes -= SizeOf(front!);
        return front is not null;
    }

    private static long SizeOf(Front front) => BytesPerEntry + (BytesPerLevel * front.Raised.Length);
}
