using System.Numerics;

namespace MucWcsp.Proofs;

/// <summary>The live values of each variable, as bits in consecutive words, and the list of all removals.</summary>
internal sealed class Domains
{
    private readonly List<int> _firstWords = [0];
    private readonly List<int> _counts = [];
    private readonly List<ulong> _words = [];
    private int _empty;

    public List<int> Sizes { get; } = [];

    public List<(int Variable, int Word, ulong Values)> Removals { get; } = [];

    public bool IsWipedOut => _empty > 0;

    public int Add(int size)
    {
        for (var left = size; left > 0; left -= 64)
            _words.Add(left >= 64 ? ulong.MaxValue : (1UL << left) - 1);
        _firstWords.Add(_words.Count);
        _counts.Add(size);
        Sizes.Add(size);
        return Sizes.Count - 1;
    }

    public int Count(int x) => _counts[x];

    public int Words(int x) => _firstWords[x + 1] - _firstWords[x];

    public ulong Word(int x, int word) => _words[_firstWords[x] + word];

    public bool Has(int x, int a) => ((Word(x, a / 64) >> (a % 64)) & 1) != 0;

    public LiveValues Live(int x) => new(_words, _firstWords[x], Words(x));

    /// <summary>The lowest live value above a, or −1.</summary>
    public int Next(int x, int a = -1)
    {
        for (a++; a < Sizes[x]; a = (a | 63) + 1)
            if (Word(x, a / 64) >> (a % 64) is var rest and not 0)
                return a + BitOperations.TrailingZeroCount(rest);
        return -1;
    }

    public int[] List(int x)
    {
        var (values, count) = (new int[Count(x)], 0);
        foreach (var a in Live(x))
            values[count++] = a;
        return values;
    }

    public void Remove(int x, int a) => Keep(x, a / 64, ~(1UL << (a % 64)));

    public void Keep(int x, int word, ulong values)
    {
        var removed = Word(x, word) & ~values;
        if (removed == 0)
            return;
        Removals.Add((x, word, removed));
        _words[_firstWords[x] + word] ^= removed;
        if ((_counts[x] -= BitOperations.PopCount(removed)) == 0)
            _empty++;
    }

    /// <summary>Takes back all removals but the first so many.</summary>
    public void Undo(int kept)
    {
        for (var i = Removals.Count - 1; i >= kept; i--)
        {
            var (x, word, removed) = Removals[i];
            _empty -= _counts[x] == 0 ? 1 : 0;
            _words[_firstWords[x] + word] |= removed;
            _counts[x] += BitOperations.PopCount(removed);
        }

        Removals.RemoveRange(kept, Removals.Count - kept);
    }

    /// <summary>For foreach: the set bits of some words, in rising order.</summary>
    public struct LiveValues(List<ulong> words, int first, int count)
    {
        private int _word = -1;
        private ulong _bits;

        public int Current { get; private set; }

        public readonly LiveValues GetEnumerator() => this;

        public bool MoveNext()
        {
            for (; _bits == 0; _bits = words[first + _word])
                if (++_word == count)
                    return false;
            (Current, _bits) = ((64 * _word) + BitOperations.TrailingZeroCount(_bits), _bits & (_bits - 1));
            return true;
        }
    }
}
