using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// A lower bound on the <see cref="Switches"/> that clients need, from cliques and colourings (Aardal and others, 2007). Beyond the largest
/// clique, the learning solver refutes one number of colours after another.
/// </summary>
internal sealed class ColouringBound(Switches switches, IBounds bounds, long memoryBudget) : IEngine
{
    private const string Name = "colouring";

    private readonly ColouringModel _model = new(switches);
    private LearningSolver? _solver;
    private int _refuted;

    public bool IsExhausted { get; private set; }

    public long LowerBound =>
        Needed > switches.Costs.Length ? Cost.Forbidden : Cost.Sum(switches.Costs.Order().Take(Needed).Append(switches.Constant));

    private int Needed => _model.Clique.Count + _refuted;

    public static Entry? Enter(EngineContext context) =>
        context.Switches is { Links.Length: > 0 } switches
            ? new(Name, Role.Prover, _ => new ColouringBound(switches, context.Part, context.MemoryBudget))
            : null;

    public long Run(long ticks)
    {
        bounds.RaiseLowerBound(LowerBound, Name);
        bounds.Stop.ThrowIfCancellationRequested();
        if (IsExhausted = Needed == 0 || !_model.CanEncode(Needed))
            return 0;
        var before = _solver?.Ticks ?? 0;
        if (_solver is null)
            _model.Encode(_solver = new(memoryBudget, bounds.Stop), Needed);
        var answer = _solver.Solve([], long.MaxValue, ticks);
        var used = _solver.Ticks - before;
        IsExhausted = answer == Answer.Satisfiable;
        if (answer == Answer.Unsatisfiable)
            (_solver, _refuted) = (null, _refuted + 1);
        bounds.RaiseLowerBound(LowerBound, Name);
        return used;
    }
}
