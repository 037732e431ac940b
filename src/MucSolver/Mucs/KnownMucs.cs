using System.Runtime.CompilerServices;
using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>A list of levels that the fronts of a branch may not pass.</summary>
internal sealed record Cap(Level Level, Cap? Next);

/// <summary>The MUCs found so far, and what they say about a front without any call of the backend.</summary>
internal sealed class KnownMucs(LayeredNetwork network)
{
    private readonly List<Level[]> _mucs = [];
    private readonly CostSplitting _splitting = new(network);
    private readonly int[] _layers = new int[network.Layers.Length];
    private readonly int[] _ceilings = Array.ConvertAll(network.Layers, layers => layers.Last);
    private readonly List<(int Count, int Start)> _held = [];
    private Level[] _exits = [];

    public int Count => _mucs.Count;

    public void Add(Level[] muc)
    {
        _mucs.Add(muc);
        _exits = new Level[_exits.Length + muc.Length];
    }

    /// <summary>
    /// A bound on the fronts above this one and within the caps, and the ways out of the held MUC that has fewest; null if it
    /// holds none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (long Bound, Level[]? Exits) Assess(Front front, Cap? caps)
    {
        foreach (var (w, layer) in front.Raised)
            _layers[w] = layer;
        for (var cap = caps; cap is not null; cap = cap.Next)
            _ceilings[cap.Level.Constraint] = Math.Min(_ceilings[cap.Level.Constraint], cap.Level.Layer);
        _held.Clear();
        var end = 0;
        foreach (var muc in _mucs)
        {
            var (count, i) = (0, 0);
            for (; i < muc.Length && _layers[muc[i].Constraint] <= muc[i].Layer; i++)
                if (muc[i].Layer < _ceilings[muc[i].Constraint])
                    _exits[end + count++] = muc[i];
            if (i < muc.Length)
                continue;
            _held.Add((count, end));
            end += count;
        }

        foreach (var (w, _) in front.Raised)
            _layers[w] = 0;
        for (var cap = caps; cap is not null; cap = cap.Next)
            _ceilings[cap.Level.Constraint] = network.Layers[cap.Level.Constraint].Last;
        if (_held.Count == 0)
            return (front.Cost, null);

        // Small MUCs claim first, since they use up the least.
        _held.Sort();
        _splitting.Clear();
        foreach (var (count, start) in _held)
            _splitting.Claim(_exits.AsSpan(start, count));
        return (Cost.Add(front.Cost, _splitting.Total), _exits.AsSpan(_held[0].Start, _held[0].Count).ToArray());
    }
}
