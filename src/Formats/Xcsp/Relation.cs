using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Xcsp;

/// <summary>A relation's tuples of values and their costs, before it meets any domains. A cost of null forbids.</summary>
internal sealed class Relation
{
    private readonly Element _element;
    private readonly List<long> _values = [];
    private readonly List<Numeral?> _costs = [];
    private readonly Numeral? _default;

    public Relation(Element element, CancellationToken stop)
    {
        _element = element;
        Arity = (int)element.Integer(element.Required("arity"), "an arity", Limits.Variables);
        var semantics = element.Required("semantics");
        (var cost, _default) = semantics switch
        {
            "supports" => (default(Numeral), null),
            "conflicts" => ((Numeral?)null, (Numeral?)default(Numeral)),
            "soft" => (null, ParseCost(element, element.Required("defaultCost"))),
            _ => throw element.Unexpected("the semantics supports, conflicts or soft", semantics),
        };

        var text = element.Text;
        foreach (var range in text.AsSpan().Split('|'))
        {
            stop.ThrowIfCancellationRequested();
            if (string.IsNullOrWhiteSpace(text[range]))
                continue;
            var parts = text[range].Split(':', 2);
            if (semantics == "soft" ? parts.Length == 1 && _costs.Count == 0 : parts.Length == 2)
                throw element.Unexpected(
                    parts.Length == 1 ? "a cost and ':' before the first tuple" : "a tuple without a cost",
                    text[range].Trim()
                );
            cost = parts.Length == 2 ? ParseCost(element, parts[0]) : cost;
            var words = Element.Words(parts[^1]);
            if (words.Length != Arity)
                throw element.Unexpected($"a tuple of {Arity} values", parts[^1].Trim());
            foreach (var word in words)
                _values.Add(element.Integer(word, "a value"));
            _costs.Add(cost);
        }
    }

    public int Arity { get; }

    public IEnumerable<Numeral> FiniteCosts => _costs.Append(_default).OfType<Numeral>();

    /// <summary>Null for an infinity of either sign.</summary>
    public static Numeral? ParseCost(Element element, string text) =>
        Numeral.Infinity(text.AsSpan().Trim()) != 0 ? null
        : Numeral.TryParse(text, out var cost) ? cost
        : throw element.Unexpected("a cost", text.Trim());

    /// <summary>Relations are shared among domains, so a tuple with a value outside these is left out.</summary>
    public CostTable Table(Domain[] domains, Func<Numeral?, long, long> scale)
    {
        var table = new TableBuilder(Array.ConvertAll(domains, domain => domain.Values.Length), 0);
        var (tuple, costs) = (new int[Arity], new List<long> { scale(_default, _element.Line) });
        for (var row = 0; row < _costs.Count; row++)
        {
            for (var i = 0; i < Arity; i++)
                tuple[i] = domains[i].IndexOf(_values[(row * Arity) + i]);
            if (tuple.Contains(-1))
                continue;

            // The builder takes no negative cost, so it gets the cost's place.
            table.Add(tuple, costs.Count);
            costs.Add(scale(_costs[row], _element.Line));
        }

        return table.Build().Map(place => place < costs.Count ? costs[(int)place] : place);
    }
}
