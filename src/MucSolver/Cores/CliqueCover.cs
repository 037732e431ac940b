using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Cores;

/// <summary>
/// Covers a weighted graph with cliques, so as to pay as much as it can: a clique pays for all its members, except that the heaviest keeps
/// what it has over the second. A greedy cover is improved by growing its cliques again in other orders (Culberson's iterated greedy).
/// </summary>
/// <param name="rivals">Each vertex's neighbours as a bitset; null if it has none.</param>
/// <param name="weights">The weights, the heaviest first.</param>
internal sealed class CliqueCover(ulong[]?[] rivals, long[] weights)
{
    // Each clique more that a cover saves is one core less, and the last cores are by far the hardest.
    private const int RoundsWithoutGain = 100;
    private const long MostTicks = 40_000_000;

    // Weights within such a factor count alike, so that small differences do not break up large cliques. Each is tried.
    private static readonly double[] ClassRatios = [1.5, 64];

    private readonly long[] _left = new long[weights.Length];
    private readonly ulong[] _unpaid = new ulong[(weights.Length / 64) + 1];
    private readonly ulong[] _candidates = new ulong[(weights.Length / 64) + 1];
    private int[] _classes = [];

    public long Ticks { get; private set; }

    /// <summary>Each later attempt tries other orders, and for longer.</summary>
    public List<int[]> Find(int attempt)
    {
        var (best, most, classes) = (new List<int[]>(), 0.0, _classes);
        foreach (var ratio in ClassRatios)
        {
            var last = _classes;
            _classes = Array.ConvertAll(weights, weight => -(int)Math.Log((double)weights[0] / weight, ratio));
            if (Ticks < MostTicks && !last.AsSpan().SequenceEqual(_classes) && Round([]) is var (cover, paid) && paid > most)
                (best, most, classes) = (cover, paid, _classes);
        }

        _classes = classes;
        var random = new Random(attempt - 1);
        for (var idle = 0; idle < attempt * RoundsWithoutGain && Ticks < attempt * MostTicks && best.Count > 1; idle++)
        {
            var (cover, paid) = Round([
                .. best.OrderBy(clique => (-clique.Max(i => _classes[i]), random.NextDouble() / (idle % 2 == 0 ? 1 : clique.Length))),
            ]);
            idle = paid > most ? -1 : idle;
            if (paid >= most)
                (best, most) = (cover, paid);
        }

        return best;
    }

    /// <summary>
    /// Grows the given cliques, and then new ones from the vertices with the fewest rivals, which are the hardest to cover.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (List<int[]> Cover, double Paid) Round(List<int[]> seeds)
    {
        weights.CopyTo(_left, 0);
        for (var i = 0; i < _left.Length; i++)
            _unpaid[i >> 6] |= rivals[i] is null ? 0 : 1UL << i;
        List<int[]> cover = [];
        double paid = 0;
        foreach (var seed in seeds)
            paid += Pay(Grow(seed), cover);
        var open = Enumerable.Range(0, _left.Length).Where(i => _left[i] > 0 && rivals[i] is not null);
        foreach (var first in open.OrderBy(i => (-_classes[i], Common(rivals[i]!, _unpaid))).ToArray())
            while (_left[first] > 0 && Pay(Grow([first]), cover) is var gain and > 0)
                paid += gain;
        return (cover, paid);
    }

    private double Pay(List<int> clique, List<int[]> cover)
    {
        if (clique.Count < 2)
            return 0;
        cover.Add([.. clique]);
        var (heaviest, second, total) = (clique[0], 0L, 0.0);
        foreach (var i in clique)
            heaviest = _left[i] > _left[heaviest] ? i : heaviest;
        foreach (var i in clique)
            if (i != heaviest)
                (second, total, _left[i]) = (Math.Max(second, _left[i]), total + _left[i], 0);
        _left[heaviest] -= second;
        foreach (var i in clique)
            _unpaid[i >> 6] &= _left[i] == 0 ? ~(1UL << i) : ulong.MaxValue;
        return total;
    }

    /// <summary>Always takes, of the heaviest class, the candidate that leaves the most candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Grow(int[] seed)
    {
        List<int> clique = [];
        _unpaid.CopyTo(_candidates, 0);
        foreach (var i in seed)
            if (_left[i] > 0)
                Take(clique, i);
        while (clique.Count > 0)
        {
            var (next, highest, most) = (-1, int.MinValue, -1);
            for (var word = 0; word < _candidates.Length; word++)
            {
                for (var bits = _candidates[word]; bits != 0; bits &= bits - 1)
                {
                    var i = (64 * word) + BitOperations.TrailingZeroCount(bits);
                    var rank = Math.Min(_classes[i], _classes[clique[0]]);
                    if (rank >= highest && Common(rivals[i]!, _candidates) is var common && (rank > highest || common > most))
                        (next, highest, most) = (i, rank, common);
                }
            }

            if (next < 0)
                break;
            Take(clique, next);
        }

        return clique;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(List<int> clique, int vertex)
    {
        clique.Add(vertex);
        var adjacent = rivals[vertex]!;
        for (var word = 0; word < _candidates.Length; word++)
            _candidates[word] &= adjacent[word];
        Ticks += 30 + _candidates.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Common(ulong[] first, ulong[] second)
    {
        var count = 0;
        for (var word = 0; word < first.Length; word++)
            count += BitOperations.PopCount(first[word] & second[word]);
        Ticks += 4 + (first.Length / 2);
        return count;
    }
}
