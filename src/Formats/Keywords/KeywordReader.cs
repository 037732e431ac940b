using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

/// <summary>Builds the function that a keyword and its parameters describe. This part dispatches, and reads the small families.</summary>
internal sealed partial class KeywordReader(IArgumentSource source, Declarations declared, int[] scope)
{
    private readonly ArgumentReader _read = new(source);
    private int[] _sizes = [];
    private Dictionary<long, int>? _positions;

    public CostFunction Read()
    {
        var keyword = KeywordSchema.Known(source.Word("a keyword"), source.Error);
        var function = keyword is ">=" or ">" or "<=" or "<" or "=" or "disj" or "sdisj" ? Arithmetic(keyword) : Global(keyword);
        (function.Call, function.Offset) = (new KeywordCall(keyword, _read.Recorded), _read.Offset);
        return function;
    }

    private static Comparator ComparatorOf(string word) =>
        word switch
        {
            "!=" => Comparator.NotEqual,
            "<" => Comparator.Less,
            "<=" => Comparator.LessOrEqual,
            ">" => Comparator.Greater,
            ">=" => Comparator.GreaterOrEqual,
            _ => Comparator.Equal,
        };

    private CostFunction Arithmetic(string keyword)
    {
        if (scope.Length != 2)
            throw source.Error($"expected two variables for '{keyword}', found {scope.Length}");
        if (keyword == "disj")
            return new Disjunction(scope, _read.Integer("cstx"), _read.Integer("csty"), _read.Cost());
        if (keyword != "sdisj")
            return new SoftComparison(scope, ComparatorOf(keyword), _read.Integer("a constant"), _read.Tolerance("delta"));
        var (lengthX, lengthY, limitX, limitY) = (
            _read.Integer("cstx"),
            _read.Integer("csty"),
            _read.Integer("xinfty"),
            _read.Integer("yinfty")
        );
        return new OptionalDisjunction(scope, new(lengthX, limitX, _read.Cost()), new(lengthY, limitY, _read.Cost()));
    }

    private CostFunction Global(string keyword)
    {
        if (scope.Length == 0)
            throw source.Error($"expected variables for '{keyword}', found an empty scope");
        _sizes = declared.Sizes(scope);
        return keyword switch
        {
            "knapsack" or "knapsackp" or "knapsackv" => ReadKnapsack(keyword),
            "clique" => ReadClique(),
            "wdiverse" or "whdiverse" or "wtdiverse" => ReadDiverse(),
            "sregular" or "sregulardp" => ReadSoftRegular(),
            "wregular" => ReadWeightedRegular(),
            "sgrammar" or "sgrammardp" => ReadGrammar(),
            "max" or "smaxdp" => ReadMaximum(),
            "MST" or "smstdp" => new SpanningTree(scope),
            _ => ReadCount(keyword),
        };
    }

    private Knapsack ReadKnapsack(string keyword)
    {
        var capacity = _read.Integer("a capacity");
        Int128 magnitude = 0;
        long Weight(int times)
        {
            var weight = _read.Integer("a weight");
            return (magnitude += (Int128)Math.Abs(weight) * times) <= 1000 * Limits.Parameter
                ? weight
                : throw source.Error("the weights overflow 64 bits");
        }

        if (keyword == "knapsack")
        {
            var coefficients = Array.ConvertAll(_sizes, size => Weight(size - 1));
            return new Knapsack(scope, (i, a) => coefficients[i] * a, capacity);
        }

        var triples =
            keyword == "knapsackv"
                ? _read.Counted("triplets", () => (Position: Position(), Value: Value(), Weight: Weight(1)))
                : [.. Enumerable.Range(0, scope.Length).SelectMany(i => _read.Counted("values", () => (i, Value(), Weight(1))))];
        var weights = triples.AggregateBy(t => (t.Position, t.Value), 0L, (sum, t) => sum + t.Weight).ToDictionary();
        return new Knapsack(scope, (i, a) => weights.GetValueOrDefault((i, a)), capacity);
    }

    private Knapsack ReadClique()
    {
        var most = _read.Integer("the clique's right-hand side", 1, 1);
        var sets = Array.ConvertAll(scope, _ => Values());
        return new Knapsack(scope, (i, a) => sets[i].Contains(a) ? -1 : 0, -most);
    }

    private Knapsack ReadDiverse()
    {
        var distance = _read.Integer("a distance", 0);
        var values = Array.ConvertAll(scope, _ => Value());
        return new Knapsack(scope, (i, a) => a == values[i] ? 0 : 1, distance);
    }

    private Maximum ReadMaximum()
    {
        var defaultCost = _read.Cost("a default cost");
        Dictionary<(int, long), long> costs = [];
        _read.Counted("tuples", () => costs[(Position(), Value())] = _read.Cost());
        return new Maximum(scope, (i, a) => costs.GetValueOrDefault((i, a), defaultCost));
    }

    private long Value() => _read.Integer("a value index", 0, Limits.DomainSize);

    private HashSet<long> Values() => [.. _read.Counted("values", Value)];

    /// <summary>Reads the index of a variable of the scope, and returns its position there.</summary>
    private int Position()
    {
        _positions ??= scope.Index().ToDictionary(x => (long)x.Item, x => x.Index);
        var variable = _read.Integer("a variable index", 0, declared.Variables.Count - 1);
        return _positions.TryGetValue(variable, out var position)
            ? position
            : throw source.Error($"expected a variable of the scope, found '{variable}'");
    }
}
