using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.PseudoBoolean;

/// <summary>Reads OPB and WBO. The functions are the terms of the objective, and then the constraints, each named by its line.</summary>
internal sealed class OpbReader(Tokenizer tokens)
{
    private readonly OpbSyntax _syntax = new(tokens);
    private readonly List<Constraint> _constraints = [];
    private Int128 _total;
    private int[] _positions = [];

    public Network Read(string name)
    {
        var (declared, count) = _syntax.Header();
        var (maximize, top) = (_syntax.AcceptLabel("max"u8), Int128.MaxValue);
        var objective = maximize || _syntax.AcceptLabel("min"u8) ? ReadObjective() : null;
        var isWeighted = objective is null && _syntax.AcceptLabel("soft"u8);
        if (isWeighted && !_syntax.Accept(";"u8))
        {
            top = Weight("the top cost");
            _syntax.Expect(";"u8);
        }

        while (!_syntax.AtEnd)
            _constraints.Add(ReadConstraint(isWeighted, top));
        if (_constraints.Count < count)
            throw tokens.Error($"expected {count} constraints as the header says, found the end of the file after {_constraints.Count}");
        if (_constraints.Count > count)
            tokens.Warn($"the header says {count} constraints, but there are {_constraints.Count}");
        if (count is null && objective is null && _constraints.Count == 0)
            tokens.Warn("the file has no constraints, so its optimum is 0");

        IReadOnlyList<Variable> variables = Numbered(declared) is { } numbered ? numbered : Named();
        List<CostFunction> functions = [];
        foreach (var term in objective ?? [])
            if (Conjunction(term) is var (scope, values))
                functions.Add(Booleans.Charge(scope, values, maximize ? -term.Coefficient : term.Coefficient));
        var units = new CostUnits(offset: functions.Sum(function => function.Offset), maximize: maximize);
        functions.AddRange(_constraints.Select(Function));
        return new(name, variables, functions, (long)Int128.Min(top, _total + 1), units)
        {
            Competition = objective is null && !isWeighted ? Competition.PseudoBooleanDecision : Competition.PseudoBoolean,
        };
    }

    private List<Monomial> ReadObjective()
    {
        var terms = _syntax.Sum();
        _syntax.Expect(";"u8);
        terms.ForEach(term => Count(Math.Abs(term.Coefficient)));
        return terms;
    }

    private Constraint ReadConstraint(bool isWeighted, Int128 top)
    {
        var (line, price) = (tokens.Line, Cost.Forbidden);
        if (_constraints.Count == Limits.Functions)
            throw tokens.PastLimit($"there are more constraints than the limit of {Limits.Functions}");
        if (_syntax.Accept("["u8))
        {
            if (!isWeighted)
                throw tokens.Error("a constraint with a weight needs 'soft:' at the start of the file");
            if (Weight("a weight") is var weight && weight < top)
                price = Count(weight);
            _syntax.Expect("]"u8);
        }

        var constraint = new Constraint(_syntax.Sum(), _syntax.Relation(), _syntax.Bounded("the right-hand side"), price, line);
        _syntax.Expect(";"u8);
        return Cost.Sum(constraint.Terms.Select(term => Math.Abs(term.Coefficient)).Append(Math.Abs(constraint.Bound))) <= Limits.WeightSum
            ? constraint
            : throw tokens.PastLimit($"the numbers of a constraint add up past the limit of {Limits.WeightSum}");
    }

    private Int128 Weight(string what) =>
        _syntax.Integer(what) is var weight && weight >= 0 ? weight : throw tokens.Error($"{what} is negative");

    private long Count(Int128 cost) =>
        (_total += cost) < Cost.Forbidden ? (long)cost : throw tokens.PastLimit("the costs add up past the limit of 64 bits");

    /// <summary>The standard's x1, x2, … keep their numbers. Null if the file has other names.</summary>
    private Booleans? Numbered(int declared)
    {
        _positions = [.. _syntax.Names.Select(name => DefaultNames.Variable(name) - 1)];
        return Array.TrueForAll(_positions, x => x is >= 0 and < Limits.Variables)
            ? new(Math.Max(declared, _positions.DefaultIfEmpty(-1).Max() + 1))
            : null;
    }

    /// <summary>The variables in the order of their first use.</summary>
    private Variable[] Named()
    {
        _positions = [.. Enumerable.Range(0, _syntax.Names.Count)];
        return [.. _syntax.Names.Select((name, x) => new Variable(x, name, 2, null, isInterval: false))];
    }

    /// <summary>The variables of a term and the values that make it count; null if it has a literal and its opposite.</summary>
    private (int[] Scope, int[] Values)? Conjunction(Monomial term)
    {
        tokens.Stop.ThrowIfCancellationRequested();
        var literals = term.Literals.Length == 1 ? term.Literals : [.. term.Literals.Distinct().Order()];
        for (var i = 1; i < literals.Length; i++)
            if (literals[i] / 2 == literals[i - 1] / 2)
                return null;
        return (Array.ConvertAll(literals, literal => _positions[literal / 2]), Array.ConvertAll(literals, literal => literal % 2));
    }

    private CostFunction Function(Constraint constraint)
    {
        Dictionary<int, int> places = [];
        List<long[]> weights = [];
        List<Product> products = [];
        int Place(int x)
        {
            if (places.TryAdd(x, places.Count))
                weights.Add([0, 0]);
            return places[x];
        }

        foreach (var term in constraint.Terms)
        {
            if (Conjunction(term) is not var (scope, values))
                continue;
            var positions = Array.ConvertAll(scope, Place);
            if (positions is [var only])
                weights[only][values[0]] += term.Coefficient;
            else
                products.Add(new(term.Coefficient, positions, values));
        }

        var (_, comparator, bound, price, line) = constraint;
        var function = new SumConstraint([.. places.Keys], [.. weights], [.. products], comparator, bound, price).Simplest();
        function.Name = $"line{line}";
        return function;
    }

    private sealed record Constraint(List<Monomial> Terms, Comparator Comparator, long Bound, long Price, long Line);
}
