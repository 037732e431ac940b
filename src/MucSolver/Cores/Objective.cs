using MucWcsp.Backends.Proving;
using MucWcsp.Backends.Screen;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// A network in a learning solver: its hard constraints, and its cost as a constant plus soft literals, one for each step between layers.
/// </summary>
internal sealed class Objective
{
    // With more layers than this, a table's higher ones are encoded only when cores reach them.
    private const int LayersAtOnce = 8;

    // A soft literal for each value lets cliques of conflicts count it, but on a large domain it floods the cores.
    private const int MostValuesOfChoice = 8;

    private readonly LearningSolver _solver;
    private readonly ClauseEncoder _encoder;
    private Int128 _constant;

    public Objective(LearningSolver solver, TableNetwork network, long top, CancellationToken stop)
    {
        (_solver, _encoder) = (solver, new(solver, network.Sizes));
        for (var x = 0; x < network.Sizes.Length; x++)
            Values.Include(x);
        var isInConflicts = new bool[network.Sizes.Length];
        foreach (var function in network.Functions)
            if (function.Variables is [var x, var y] && function.Table.MaxBelow(top) == 0)
                isInConflicts[x] = isInConflicts[y] = true;
        Dictionary<CostTable, Layers> shared = [];
        foreach (var function in network.Functions)
        {
            stop.ThrowIfCancellationRequested();
            if (!shared.TryGetValue(function.Table, out var layers))
                shared[function.Table] = layers = new Layers(function.Table, top);
            _constant += layers.Costs is [var least, ..] ? least : Cost.Forbidden;
            if (function.Variables.Length > 1 && solver.Log is { } log)
                LogLeastCost(log, function, layers);
            if (layers.Costs.Length == 0 || function.Variables.Length == 0)
                continue;
            solver.Log?.BeginForbidden(function);
            if (layers.Forbids)
                _encoder.Add(function.Variables, layers.AtMost(layers.Last), selector: -1);
            if (function.Variables is [var x] && network.Sizes[x] is > 2 and <= MostValuesOfChoice && isInConflicts[x])
                AddChoices(function, layers);
            else
                AddStep(function, layers, 0, null);
        }

        foreach (var linear in network.Linears)
            _encoder.Add(linear, selector: -1);
    }

    public ValueLiterals Values => _encoder.Values;

    /// <summary>The lower bound: every solution costs this plus the weights of its false soft literals.</summary>
    public Int128 Constant => _constant;

    public List<Soft> Softs { get; } = [];

    /// <summary>What the literals of <see cref="AnyOf"/> stand for: each comes before its members.</summary>
    public List<Literal> Disjunctions { get; } = [];

    /// <summary>
    /// Takes the least weight off some soft literals of which at least <paramref name="count"/> are false, and returns it.
    /// </summary>
    public long Pay(List<Soft> softs, int count)
    {
        var weight = softs.Min(soft => soft.Weight);
        _constant += (Int128)weight * count;
        foreach (var soft in softs)
        {
            soft.Weight -= weight;
            soft.Reveal();
        }

        return weight;
    }

    /// <summary>A literal that makes one of these true.</summary>
    public Literal AnyOf(List<Soft> softs)
    {
        if (softs.TrueForAll(soft => soft.Literal.Variable == softs[0].Literal.Variable))
            return softs[0].Literal with { Values = softs.Aggregate(0UL, (values, soft) => values | soft.Literal.Values) };
        var any = NewSelector();
        _solver.AddClause([_solver.Trail.Not(any), .. softs.Select(soft => soft.Literal)]);
        Disjunctions.AddRange(softs.Select(soft => soft.Literal).Prepend(any));
        return any;
    }

    /// <summary>For a proof, a table's least cost is a layer that it always reaches.</summary>
    private static void LogLeastCost(LemmaLog log, TableFunction function, Layers layers)
    {
        if (layers.Costs is [0, ..])
            return;
        if (layers.Costs is [var least, ..])
            log.BeginLayer(function, least);
        else
            log.BeginForbidden(function);
        log.FromTable();
    }

    /// <summary>
    /// A unary cost as what each value saves over the dearest. Conflicts are between values, so this lets their cliques be found. What no
    /// other clique takes goes back into layers, since the values of one variable are a clique too.
    /// </summary>
    private void AddChoices(TableFunction unary, Layers layers)
    {
        _constant += layers.Costs[^1] - layers.Costs[0];
        for (var a = 0; a < unary.Table.Sizes[0]; a++)
        {
            if (layers.Costs[^1] - unary.CostOf([a]) is not (var saving and > 0))
                continue;
            Softs.Add(new Soft(Values.Is(unary.Variables[0], a), saving));
            _constant -= saving;
        }
    }

    private Literal NewSelector()
    {
        var selector = _solver.NewVariable(2);
        _solver.Order.Include(selector);
        _solver.Order.Prefer(selector, 1);
        return Literal.True(selector);
    }

    private void AddStep(TableFunction function, Layers layers, int layer, Soft? previous)
    {
        if (layer >= layers.Last)
            return;
        var isOwnLiteral = function.Variables is [var x] && Values.IsWhole(x);
        var literal = isOwnLiteral ? AtMost(function, layers.Costs[layer]) : NewSelector();
        if (!isOwnLiteral)
        {
            _solver.Log?.Meanings.Define(literal.Variable, _solver.Log.BeginLayer(function, layers.Costs[layer + 1]));
            _encoder.Add(function.Variables, layers.AtMost(layer), literal.Variable);
            if (previous is not null)
                _solver.AddClause(_solver.Trail.Not(previous.Literal), literal);
        }

        var soft = new Soft(literal, layers.Costs[layer + 1] - layers.Costs[layer]) { Previous = previous };
        Softs.Add(soft);
        if (isOwnLiteral || layers.Costs.Length <= LayersAtOnce)
            AddStep(function, layers, layer + 1, soft);
        else
            soft.RevealNext = _ => AddStep(function, layers, layer + 1, soft);
    }

    private Literal AtMost(TableFunction unary, long cost)
    {
        ulong values = 0;
        for (var a = 0; a < unary.Table.Sizes[0]; a++)
            values |= unary.CostOf([a]) <= cost ? 1UL << a : 0;
        return new(Values.VariableOf(unary.Variables[0]), values);
    }
}
