using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

/// <summary>Reads and checks typed parameters, and records them so that the function can be written again.</summary>
internal sealed class ArgumentReader(IArgumentSource source)
{
    public List<Argument> Recorded { get; } = [];

    /// <summary>What <see cref="Lift"/> has taken off the function's costs.</summary>
    public long Offset { get; private set; }

    public long Integer(string what, long min = -Limits.Parameter, long max = Limits.Parameter) => Parse(source.Word(what), what, min, max);

    /// <summary>An integer, or the word UB for no bound.</summary>
    public long Tolerance(string what)
    {
        var token = source.Word(what);
        if (token != "UB")
            return Parse(token, what, 0, long.MaxValue);
        Recorded.Add(new Argument(4 * Limits.Parameter));
        return long.MaxValue;
    }

    public long Cost(string what = "a cost", bool signed = false)
    {
        Recorded.Add(new Argument(source.Cost(what, signed), IsCost: true));
        return Recorded[^1].Number;
    }

    public string Choice(string what, params string[] words)
    {
        var word = source.Word(what);
        if (!words.Contains(word))
            throw source.Error($"expected {what} ({string.Join(", ", words)}), found {Tokenizer.Show(word)}");
        Recorded.Add(new Argument(0, word));
        return word;
    }

    /// <summary>A count and then that many items. The list grows as they arrive.</summary>
    public T[] Counted<T>(string items, Func<T> read) => Repeat(Integer($"the number of {items}", 0, Limits.TableSize), read);

    public static T[] Repeat<T>(long count, Func<T> read)
    {
        List<T> items = [];
        while (items.Count < count)
            items.Add(read());
        return [.. items];
    }

    /// <summary>Reads a cost that may be negative, and returns its place in <see cref="Recorded"/> for <see cref="Lift"/>.</summary>
    public int SignedCost()
    {
        Cost(signed: true);
        return Recorded.Count - 1;
    }

    /// <summary>
    /// Raises a class of costs until none is negative. That is exact when every tuple pays <paramref name="times"/> of them.
    /// </summary>
    public void Lift(IEnumerable<int> places, int times)
    {
        var all = places.ToArray();
        var least = all.Select(place => Recorded[place].Number).Append(0).Min();
        var offset = Offset + ((Int128)least * times);
        Offset = offset > long.MinValue / 2 ? (long)offset : throw source.Error("the negative costs overflow 64 bits");
        foreach (var place in all)
            Recorded[place] = Recorded[place] with
            {
                Number = MucWcsp.Cost.Add(-least, Math.Max(0, Recorded[place].Number)) + Math.Min(0, Recorded[place].Number),
            };
    }

    private long Parse(string token, string what, long min, long max)
    {
        if (!Tokenizer.TryInteger(token, min, max, out var value))
            throw source.Error($"expected {what} ({Tokenizer.Range(min, max)}), found {Tokenizer.Show(token)}");
        Recorded.Add(new Argument(value));
        return value;
    }
}
