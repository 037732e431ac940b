using System.Globalization;

namespace MucWcsp.Xcsp;

/// <summary>The integers of a domain, in the file's order. They are the names of the values.</summary>
internal sealed class Domain
{
    private readonly Dictionary<long, int> _indexes = [];

    public Domain(Element element)
    {
        long listed = 0;
        foreach (var word in Element.Words(element.Text))
        {
            var ends = word.Split("..", 2);
            var (low, high) = (element.Integer(ends[0], "a value"), element.Integer(ends[^1], "a value"));
            if (high < low)
                throw element.Unexpected("a range that rises", word);
            if ((listed += high - low + 1) > Limits.DomainSize)
                throw element.Error($"the domain has more values than the limit of {Limits.DomainSize}");
            for (var value = low; value <= high; value++)
                _indexes.TryAdd(value, _indexes.Count);
        }

        Values = _indexes.Count > 0 ? [.. _indexes.Keys] : throw element.Error("the domain has no values");
        Names = _indexes.All(pair => pair.Key == pair.Value)
            ? null
            : Array.ConvertAll(Values, v => v.ToString(CultureInfo.InvariantCulture));
    }

    public long[] Values { get; }

    /// <summary>Null when the values are their own indexes.</summary>
    public string[]? Names { get; }

    public int IndexOf(long value) => _indexes.GetValueOrDefault(value, -1);
}
