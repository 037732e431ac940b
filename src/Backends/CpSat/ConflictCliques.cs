using System.Numerics;
using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.CpSat;

/// <summary>Covers the conflicts between pairs of values with maximal cliques, each of which is one at-most-one constraint.</summary>
internal sealed class ConflictCliques
{
    /// <summary>The graph is a bit matrix, so its size is capped.</summary>
    public const int MostValues = 20_000;

    private readonly int[] _first;
    private readonly (int Variable, int Value)[] _values;
    private readonly ulong[][] _conflicts;
    private readonly ulong[][] _uncovered;

    public ConflictCliques(int[] sizes)
    {
        _values = [.. sizes.SelectMany((size, x) => Enumerable.Range(0, size).Select(a => (x, a)))];
        _first = new int[sizes.Length + 1];
        for (var x = 0; x < sizes.Length; x++)
            _first[x + 1] = _first[x] + sizes[x];
        _conflicts = Array.ConvertAll(_values, _ => new ulong[(_values.Length + 63) / 64]);
        _uncovered = Array.ConvertAll(_conflicts, row => new ulong[row.Length]);
        for (var p = 0; p < _values.Length; p++)
            for (var q = _first[_values[p].Variable]; q < _first[_values[p].Variable + 1]; q++)
                _conflicts[p][q >> 6] |= p == q ? 0 : 1UL << q;
    }

    public void Add(int x, int a, int y, int b)
    {
        var (p, q) = (_first[x] + a, _first[y] + b);
        foreach (var graph in (ReadOnlySpan<ulong[][]>)[_conflicts, _uncovered])
        {
            graph[p][q >> 6] |= 1UL << q;
            graph[q][p >> 6] |= 1UL << p;
        }
    }

    public IEnumerable<IEnumerable<(int Variable, int Value)>> Cover(CancellationToken stop)
    {
        for (var p = 0; p < _values.Length; p++)
        {
            stop.ThrowIfCancellationRequested();
            while (_uncovered[p].AsSpan().ContainsAnyExcept(0UL))
                yield return Grow(p).Select(q => _values[q]);
        }
    }

    /// <summary>Grows a clique from an uncovered conflict of a value, always by the candidate that leaves the most candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Grow(int first)
    {
        List<int> clique = [first];
        ulong[] candidates = [.. _conflicts[first]];
        for (var choices = _uncovered[first]; ; choices = candidates)
        {
            var (best, most) = (-1, -1);
            for (var word = 0; word < choices.Length; word++)
            {
                for (var bits = choices[word]; bits != 0; bits &= bits - 1)
                {
                    var (q, kept) = ((64 * word) + BitOperations.TrailingZeroCount(bits), 0);
                    for (var i = 0; i < candidates.Length; i++)
                        kept += BitOperations.PopCount(candidates[i] & _conflicts[q][i]);
                    if (kept > most)
                        (best, most) = (q, kept);
                }
            }

            if (best < 0)
                break;
            clique.Add(best);
            for (var i = 0; i < candidates.Length; i++)
                candidates[i] &= _conflicts[best][i];
        }

        foreach (var p in clique)
            foreach (var q in clique)
                _uncovered[p][q >> 6] &= ~(1UL << q);
        return clique;
    }
}
