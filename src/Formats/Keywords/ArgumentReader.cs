using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

/// <summary>Reads and checks typed parameters, and records them so that the function can be written again.</summary>
internal sealed class ArgumentReader(IArgumentSource source, Declarations declared, int[] scope)
{
    private Dictionary<long, int>? _positions;
    private Int128 _weightSum;

    /// <summary>For parameters that are not recorded as they are written.</summary>
    public IArgumentSource Source => source;

    public int[] Scope => scope;

    /// <summary>The domain sizes, for a function that looks at values one by one.</summary>
    public int[] Sizes => field ??= declared.Sizes(scope);

    public List<Argument> Recorded { get; } = [];

    /// <summary>What <see cref="Lift"/> has taken off the function's costs.</summary>
    public long Offset { get; private set; }

    public InputException Error(string cause) => source.Error(cause);

    public void Warn(string message) => source.Warn(message);

    public long Integer(string what, long min = -Limits.Parameter, long max = Limits.Parameter) =>
        Record(new Argument(Parse(source.Number(what), what, min, max)));

    /// <summary>A gap, or the word UB for any. It is cut down to what the domains allow, since toulbar2 holds it in 32 bits.</summary>
    public long Tolerance(string what, long constant)
    {
        var token = source.Number(what);
        var tolerance = token == "UB" || Numeral.Infinity(token) > 0 ? long.MaxValue : Parse(token, what, 0, long.MaxValue);
        return Record(new Argument(Math.Min(tolerance, Math.Abs(constant) + scope.Max(x => declared.Variables[x].DomainSize))));
    }

    /// <summary>A weight that a sum holds at most <paramref name="times"/> times.</summary>
    public long Weight(int times)
    {
        var weight = Integer("a weight");
        return (_weightSum += (Int128)Math.Abs(weight) * times) <= Limits.WeightSum ? weight : throw Error("the weights overflow 64 bits");
    }

    public long Bound() => Integer("a bound on a count", 0, int.MaxValue);

    public long Value() => Integer("a value index", 0, Limits.DomainSize);

    public HashSet<long> Values()
    {
        HashSet<long> values = [];
        for (var count = Count("values"); count > 0; count--)
            values.Add(Value());
        return values;
    }

    /// <summary>Reads the index of a variable of the scope, and returns its position there.</summary>
    public int Position()
    {
        _positions ??= scope.Index().ToDictionary(x => (long)x.Item, x => x.Index);
        var variable = Integer("a variable index", 0, declared.Variables.Count - 1);
        return _positions.TryGetValue(variable, out var position)
            ? position
            : throw Error($"expected a variable of the scope, found '{variable}'");
    }

    public int Half() =>
        scope.Length % 2 == 0 ? scope.Length / 2 : throw Error($"expected a scope of two equal halves, found {scope.Length} variables");

    public long Cost(string what = "a cost", bool signed = false) => Record(new Argument(source.Cost(what, signed), IsCost: true));

    public void ForbiddingCost(string otherwise)
    {
        var isForbidding = source.Forbids(source.Cost("a cost", signed: false));
        Record(isForbidding ? new Argument(MucWcsp.Cost.Forbidden, IsCost: true) : throw Error(otherwise));
    }

    public string Choice(string what, params string[] words)
    {
        var word = source.Word(what);
        if (!words.Contains(word))
            throw Error($"expected {what} ({string.Join(", ", words)}), found {Tokenizer.Show(word)}");
        Record(new Argument(0, word));
        return word;
    }

    public long Count(string items) => Integer($"the number of {items}", 0, Limits.TableSize);

    /// <summary>A count and then that many items, less those that <paramref name="keeps"/> drops. The list grows as they arrive.</summary>
    public T[] Counted<T>(string items, Func<T> read, Func<bool>? keeps = null)
    {
        List<T> kept = [];
        var place = Recorded.Count;
        for (var count = Count(items); count > 0; count--)
        {
            var (start, item) = (Recorded.Count, read());
            if (keeps?.Invoke() is false)
                Recorded.RemoveRange(start, Recorded.Count - start);
            else
                kept.Add(item);
        }

        Recorded[place] = new Argument(kept.Count);
        return [.. kept];
    }

    /// <summary>A counted list that may be left out, count and all.</summary>
    public T[] Optional<T>(string items, Func<T> read)
    {
        if (source.HasMore)
            return Counted(items, read);
        Record(new Argument(0));
        return [];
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
        if (least == 0)
            return;
        var offset = Offset + ((Int128)least * times);
        Offset = offset > long.MinValue / 2 ? (long)offset : throw source.Error("the negative costs overflow 64 bits");
        foreach (var place in all.Where(place => Recorded[place].Number != MucWcsp.Cost.Forbidden))
        {
            var lifted = (Int128)Recorded[place].Number - least;
            Recorded[place] = Recorded[place] with
            {
                Number = lifted < MucWcsp.Cost.Forbidden ? (long)lifted : throw Error("the costs lie further apart than 64 bits"),
            };
        }
    }

    private long Record(Argument argument)
    {
        Recorded.Add(argument);
        return argument.Number;
    }

    private long Parse(string token, string what, long min, long max) =>
        Tokenizer.TryInteger(token, min, max, out var value)
            ? value
            : throw Error($"expected {what} ({Tokenizer.Range(min, max)}), found {Tokenizer.Show(token)}");
}
