using System.Runtime.InteropServices;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Backends.Proving;

/// <summary>A variable of the proof takes one of these values.</summary>
internal readonly record struct ValueSet(int Variable, ulong[] Words)
{
    public bool Has(int a) => ((Words[a >> 6] >> a) & 1) != 0;
}

/// <summary>
/// What the learning solver's literals say in the proof. Its variables are pieces of the network's, or Booleans that stand for some values
/// of a layer or a count.
/// </summary>
internal sealed class Meanings(int[] sizes)
{
    private readonly List<int> _sizes = [.. sizes];
    private readonly List<(int Variable, int First, int Count, ulong[]? WhenTrue)> _meanings = [];
    private readonly List<(int Variable, int Word, ulong Values)> _atoms = [];

    public int SizeOf(int variable) => _sizes[variable];

    public int NewVariable(int size)
    {
        _sizes.Add(size);
        return _sizes.Count - 1;
    }

    public ValueSet Where(int variable, Func<int, bool> holds)
    {
        var words = new ulong[Words(variable)];
        for (var a = 0; a < _sizes[variable]; a++)
            words[a >> 6] |= holds(a) ? 1UL << a : 0;
        return new(variable, words);
    }

    /// <summary>The solver's next variable is so many values of x from the first on, and perhaps one more for all others.</summary>
    public void AddPiece(int x, int first, int count) => _meanings.Add((x, first, count, null));

    public void Define(int boolean, ValueSet whenTrue)
    {
        while (_meanings.Count <= boolean)
            _meanings.Add(default);
        _meanings[boolean] = (whenTrue.Variable, 0, 0, whenTrue.Words);
    }

    public ValueSet Of(Literal literal)
    {
        var variable = _meanings[literal.Variable].Variable;
        var words = new ulong[Words(variable)];
        for (var word = 0; word < words.Length; word++)
            words[word] = WordOf(literal, word);
        return new(variable, words);
    }

    /// <summary>Writes a clause with one literal for each variable, in rising order.</summary>
    public void Write(StepWriter writer, ReadOnlySpan<Literal> literals, ValueSet? more = null)
    {
        _atoms.Clear();
        foreach (var literal in literals)
            for (var (x, word) = (_meanings[literal.Variable].Variable, 0); word < Words(x); word++)
                _atoms.Add((x, word, WordOf(literal, word)));
        for (var word = 0; word < more?.Words.Length; word++)
            _atoms.Add((more.Value.Variable, word, more.Value.Words[word]));
        var atoms = CollectionsMarshal.AsSpan(_atoms);
        atoms.Sort((a, b) => a.Variable != b.Variable ? a.Variable - b.Variable : a.Word - b.Word);
        var (count, variables) = (0, 0);
        foreach (var atom in atoms)
        {
            if (count > 0 && atoms[count - 1].Variable == atom.Variable && atoms[count - 1].Word == atom.Word)
                atoms[count - 1].Values |= atom.Values;
            else
                (atoms[count++], variables) = (atom, variables + (atom.Word == 0 ? 1 : 0));
        }

        writer.Word((ulong)variables);
        foreach (var (x, word, values) in atoms[..count])
        {
            if (word == 0)
                writer.Word((ulong)x);
            writer.Word(values);
        }
    }

    /// <summary>The bits of a word that lie below a value.</summary>
    private static ulong Below(int value, int word) =>
        value - (64 * word) is var count && count >= 64 ? ulong.MaxValue : (1UL << Math.Max(0, count)) - 1;

    private int Words(int variable) => (_sizes[variable] + 63) / 64;

    private ulong WordOf(Literal literal, int word)
    {
        var (variable, first, count, whenTrue) = _meanings[literal.Variable];
        var all = Below(_sizes[variable], word);
        if (whenTrue is not null)
            return ((literal.Values & 2) != 0 ? whenTrue[word] : 0) | ((literal.Values & 1) != 0 ? all & ~whenTrue[word] : 0);
        var (piece, shift) = (Below(first + count, word) & ~Below(first, word), first - (64 * word));
        var here = piece & (shift >= 0 ? literal.Values << shift : literal.Values >> -shift);
        return count < _sizes[variable] && ((literal.Values >> count) & 1) != 0 ? here | (all & ~piece) : here;
    }
}
