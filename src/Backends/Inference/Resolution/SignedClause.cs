using System.Globalization;
using System.Text;

namespace MucWcsp.Backends.Inference;

/// <summary>Where the signs of some variables, in ascending order, lie among a clause's words.</summary>
internal sealed class SignLayout
{
    public SignLayout(IEnumerable<int> variables, int[] sizes)
    {
        Variables = [.. variables.Order()];
        Starts = new int[Variables.Length + 1];
        for (var i = 0; i < Variables.Length; i++)
            Starts[i + 1] = Starts[i] + ((sizes[Variables[i]] + 63) / 64);
        Full =
        [
            .. Variables.SelectMany(x =>
                Enumerable.Range(0, (sizes[x] + 63) / 64).Select(word => ulong.MaxValue >> Math.Max(0, (64 * (word + 1)) - sizes[x]))
            ),
        ];
    }

    public int[] Variables { get; }

    public int[] Starts { get; }

    /// <summary>Every variable's whole domain.</summary>
    public ulong[] Full { get; }

    public int PositionOf(int variable) => Array.BinarySearch(Variables, variable);

    public Range WordsOf(int position) => Starts[position]..Starts[position + 1];
}

/// <summary>
/// A weighted disjunction of literals "the value is in this sign", with signs as bitsets. An empty sign is an absent literal.
/// </summary>
internal sealed class SignedClause(SignLayout layout, ulong[] signs, long weight)
{
    public SignLayout Layout => layout;

    public ulong[] Signs { get; } = signs;

    public long Weight { get; set; } = weight;

    public long Bytes => 128 + (8L * Signs.Length);

    public IEnumerable<int> Variables => layout.Variables.Where((_, i) => Has(i));

    /// <summary>The clause that only the given values falsify; a variable may have several.</summary>
    public static SignedClause Against(SignLayout layout, IEnumerable<(int Variable, int Value)> values, long weight)
    {
        var clause = new SignedClause(layout, new ulong[layout.Full.Length], weight);
        foreach (var same in values.GroupBy(value => layout.PositionOf(value.Variable), value => value.Value))
        {
            layout.Full.AsSpan(layout.WordsOf(same.Key)).CopyTo(clause.Sign(same.Key));
            foreach (var a in same)
                clause.Sign(same.Key)[a >> 6] &= ~(1UL << a);
        }

        return clause;
    }

    public static string Hex(ReadOnlySpan<ulong> sign)
    {
        var text = new StringBuilder();
        for (var word = Math.Max(0, sign.LastIndexOfAnyExcept(0UL)); word >= 0; word--)
            text.Append(sign[word].ToString(text.Length == 0 ? "x" : "x16", CultureInfo.InvariantCulture));
        return text.ToString();
    }

    public Span<ulong> Sign(int position) => Signs.AsSpan(layout.WordsOf(position));

    public bool Has(int position) => Sign(position).ContainsAnyExcept(0UL);

    public bool IsSatisfiedBy(int[] assignment)
    {
        foreach (var (i, x) in layout.Variables.Index())
            if (((Sign(i)[assignment[x] >> 6] >> assignment[x]) & 1) != 0)
                return true;
        return false;
    }

    /// <summary>The same clause in a layout that has all its variables.</summary>
    public SignedClause In(SignLayout other)
    {
        var moved = new SignedClause(other, new ulong[other.Full.Length], Weight);
        for (var i = 0; i < layout.Variables.Length; i++)
            if (Has(i))
                Sign(i).CopyTo(moved.Sign(other.PositionOf(layout.Variables[i])));
        return moved;
    }

    public override string ToString() => string.Concat(layout.Variables.Select((x, i) => Has(i) ? $"{x}:{Hex(Sign(i))} " : "")) + ";";
}
