using Google.OrTools.Sat;
using MucWcsp.Decomposition;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.CpSat;

/// <summary>A model that speaks of a network's own functions, tables and globals alike, as "this function costs at most that".</summary>
internal sealed class CapModel
{
    private readonly Network _network;
    private readonly IBounds _bounds;
    private readonly Decomposer _pieces;
    private readonly SatModel _model;
    private readonly Dictionary<int, LinearSum> _costs = [];
    private readonly Dictionary<(int, long), int> _exceeds = [];

    /// <summary>A global function that enters the model must cost less than <paramref name="top"/>.</summary>
    public CapModel(Network network, long top, IBounds bounds)
    {
        (_network, _bounds, _pieces) = (network, bounds, new Decomposer(network.Sizes, top, bounds.Stop));
        _model = new SatModel(_pieces.Sizes);
    }

    public void Cap(int function, long cost, params int[] unless)
    {
        _bounds.Stop.ThrowIfCancellationRequested();
        if (_network.Functions[function] is TableFunction table)
        {
            if (table.Variables.Length > 0)
                TableEncoding.AddHard(_model, table.Variables, new HardTable(table.Table, 0, cost), unless);
            else if (table.CostOf([]) > cost)
                _model.Clause(unless);
            return;
        }

        if (!_costs.TryGetValue(function, out var sum))
            _costs[function] = sum = PieceModel.Add(_model, _pieces, _network.Functions[function]);
        if (cost <= Trust.LargestObjective)
            _model.Require(sum, long.MinValue, cost, Array.ConvertAll(unless, literal => ~literal));
    }

    /// <summary>At most <paramref name="count"/> of the functions cost more than <paramref name="cost"/>.</summary>
    public void LimitCount(IEnumerable<int> functions, long cost, int count) =>
        _model.Require(CountAbove(functions, cost), long.MinValue, count);

    public void MinimizeCount(IEnumerable<int> functions, long cost) => _model.Minimize(CountAbove(functions, cost));

    /// <summary>Runs to the end, and passes each solution on. Returns whether there was one.</summary>
    public bool Solve(int[] hint, int seed, Action<int[]> found)
    {
        _model.LinkIntegers();
        _model.Hint(hint);
        var run = new SatRun(_model, Strategy.CoreGuided, seed, null, _bounds)
        {
            OnSolution = solution => found(_model.Read(solution, [.. hint, .. new int[_pieces.Sizes.Count - hint.Length]])[..hint.Length]),
        };
        return run.Solve().Status switch
        {
            CpSolverStatus.Optimal => true,
            CpSolverStatus.Infeasible => false,
            var status => throw new InvalidOperationException($"CP-SAT ended with {status} although it had no limit"),
        };
    }

    private LinearSum CountAbove(IEnumerable<int> functions, long cost)
    {
        var count = new LinearSum();
        foreach (var function in functions)
        {
            if (!_exceeds.TryGetValue((function, cost), out var exceeds))
                Cap(function, cost, _exceeds[(function, cost)] = exceeds = _model.NewBoolean());
            count.Add(exceeds, 1);
        }

        return count;
    }
}
