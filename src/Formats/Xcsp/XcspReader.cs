using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Xcsp;

/// <summary>Reads XCSP 2.0 and 2.1, hard or weighted, and FRODO's dialect. Relations, predicates and functions all become tables.</summary>
internal sealed class XcspReader
{
    private readonly Tokenizer _file;
    private readonly Element _root;
    private readonly NetworkBuilder _builder;
    private readonly Dictionary<string, Relation> _relations;
    private readonly Dictionary<string, Formula> _formulas;
    private readonly Dictionary<string, (int Index, string DomainName, Domain Domain)> _variables = [];
    private readonly Dictionary<string, SignedCosts.Shifted> _tables = [];
    private readonly Numeral? _initial;
    private readonly Numeral? _maximal;
    private readonly SignedCosts _costs;
    private long _tuples;

    public XcspReader(Tokenizer file, string name)
    {
        (_file, _root, _builder) = (file, Element.Read(file, CheckRoot), new(name));
        var presentation = _root.Child("presentation");
        if (presentation?["type"] is { } type && type.StartsWith('Q'))
            throw presentation.Error("quantified problems are not read");
        _relations = ByName(_root.Items("relations", "relation"), element => new Relation(element, file.Stop));
        _formulas = ByName(_root.Items("predicates", "predicate").Concat(_root.Items("functions", "function")), element => new Formula(
            element
        ));

        var (section, maximize) = (_root.Child("constraints") ?? _root, presentation?["maximize"] == "true");
        _initial = Relation.ParseCost(section, section["initialCost"] ?? "0");
        _maximal = maximize ? null : Relation.ParseCost(section, section["maximalCost"] ?? "infinity");
        var numbers = _relations.Values.SelectMany(relation => relation.FiniteCosts).Append(_initial ?? default);
        _costs = new(SignedCosts.DecimalsFor(numbers.Where(number => !IsMaximal(number))), maximize, file);
    }

    public Network Read()
    {
        ReadVariables();
        foreach (var constraint in _root.Items("constraints", "constraint"))
        {
            _file.Stop.ThrowIfCancellationRequested();
            var function = Function(constraint);
            function.Name = constraint["name"];
            _builder.Add(function);
        }

        if (_initial is not { Sign: 0 })
            _builder.Add(_costs.Function([], SignedCosts.Shift(CostTable.FromDense([], [Scale(_initial, _root.Line)])), _root.Line));
        var (units, top) = (_costs.Units, (Int128)_costs.Top);
        if (_maximal?.Scale(units.Decimals) is var (bound, rest))
            top = Int128.Clamp(bound + (rest > 0 ? 1 : 0) - units.Offset, 0, top);
        return _builder.Build((long)top, units);
    }

    private static void CheckRoot(Element root)
    {
        if (root.Name != "instance")
            throw root.Unexpected("the <instance> of XCSP 2.1", $"<{root.Name}>");
        if (root["format"]?.StartsWith("XCSP3", StringComparison.OrdinalIgnoreCase) is true)
            throw root.Error("this is an XCSP3 file, which is another format; only XCSP 2.0 and 2.1 are read");
    }

    private static Dictionary<string, T> ByName<T>(IEnumerable<Element> elements, Func<Element, T> read)
    {
        Dictionary<string, T> named = [];
        foreach (var element in elements)
            if (!named.TryAdd(element.Required("name"), read(element)))
                throw element.Error($"{Tokenizer.Show(element.Required("name"))} is defined twice");
        return named;
    }

    private void ReadVariables()
    {
        if (_root.Child("variables") is null || _root.Child("domains") is null)
            throw _root.Error("expected the <domains> and <variables> of XCSP 2.1; XCSP3 is another format, and is not read");

        // Only a domain that is used is listed, since a few characters can stand for a million values.
        var definitions = ByName(_root.Items("domains", "domain"), element => new Lazy<Domain>(() => new(element)));
        var current = _root;
        var declared = new Declarations(_builder, cause => current.Error(cause));
        foreach (var element in _root.Items("variables", "variable"))
        {
            _file.Stop.ThrowIfCancellationRequested();
            (current, var name, var domainName) = (element, element.Required("name"), element.Required("domain"));
            var domain = definitions.GetValueOrDefault(domainName)?.Value ?? throw element.Unexpected("the name of a domain", domainName);
            if (!_variables.TryAdd(name, (_variables.Count, domainName, domain)))
                throw element.Error($"{Tokenizer.Show(name)} is defined twice");
            declared.AddVariable(name, domain.Values.Length, domain.Names);
        }
    }

    private CostFunction Function(Element constraint)
    {
        var (names, reference) = (Element.Words(constraint.Required("scope")), constraint.Required("reference"));
        var variables = Array.ConvertAll(names, name =>
            _variables.TryGetValue(name, out var x) ? x : throw constraint.Unexpected("a variable", name)
        );
        var scope = new Declarations(_builder, constraint.Error).Scope([.. variables.Select(x => x.Index)]);
        var (domains, positions) = (Array.ConvertAll(variables, x => x.Domain), names.Index().ToDictionary(x => x.Item, x => x.Index));
        int Position(string name) => positions.GetValueOrDefault(name, -1);
        if (reference.StartsWith(GlobalConstraints.Prefix, StringComparison.OrdinalIgnoreCase))
            return new GlobalConstraints(constraint, scope, domains, Position).Read(reference);

        var arguments = Array.ConvertAll(
            _relations.ContainsKey(reference) ? [] : Element.Words(constraint.Child("parameters")?.Text ?? ""),
            word => Position(word) is var i and >= 0 ? (i, 0) : (-1, constraint.Integer(word, "a variable of the scope or a number"))
        );
        var key = $"{reference}\0{string.Join('\0', variables.Select(x => x.DomainName))}\0\0{string.Concat(arguments)}";
        if (!_tables.TryGetValue(key, out var table))
            _tables[key] = table = SignedCosts.Shift(Table(constraint, reference, domains, arguments));
        return _costs.Function(scope, table, constraint.Line);
    }

    private CostTable Table(Element constraint, string reference, Domain[] domains, (int Position, long Constant)[] arguments)
    {
        if (_relations.TryGetValue(reference, out var relation))
        {
            return relation.Arity == domains.Length
                ? relation.Table(domains, Scale)
                : throw constraint.Error($"expected {relation.Arity} variables for {Tokenizer.Show(reference)}, found {domains.Length}");
        }

        var formula = _formulas.GetValueOrDefault(reference) ?? throw constraint.Unexpected("a relation, predicate or function", reference);
        if (arguments.Length != formula.Arity)
            throw constraint.Error($"expected {formula.Arity} parameters for {Tokenizer.Show(reference)}, found {arguments.Length}");
        var (sizes, values) = (Array.ConvertAll(domains, domain => domain.Values.Length), new long[arguments.Length]);
        if ((_tuples = Cost.Add(_tuples, CostTable.Product(sizes))) > Limits.TableSize)
            throw constraint.Error($"the predicates and functions have more tuples than the limit of {Limits.TableSize}");
        return CostTable.Tabulate(sizes, tuple =>
        {
            _file.Stop.ThrowIfCancellationRequested();
            for (var i = 0; i < values.Length; i++)
                values[i] = arguments[i].Position is var p and >= 0 ? domains[p].Values[tuple[p]] : arguments[i].Constant;
            return CostOf(formula, values, constraint);
        });
    }

    private long CostOf(Formula formula, long[] values, Element constraint)
    {
        try
        {
            var value = formula.Evaluate(values);
            return !formula.IsPredicate ? Scale(new Numeral(value, 0), constraint.Line) : value != 0 ? 0 : Cost.Forbidden;
        }
        catch (DivideByZeroException)
        {
            return Cost.Forbidden;
        }
        catch (OverflowException)
        {
            throw constraint.Error("the expression goes past the limit of 64 bits");
        }
    }

    private bool IsMaximal(Numeral cost) => _maximal is { } maximal && cost.IsAtLeast(maximal);

    private long Scale(Numeral? cost, long line) => cost is { } finite && !IsMaximal(finite) ? _costs.Scale(finite, line) : Cost.Forbidden;
}
