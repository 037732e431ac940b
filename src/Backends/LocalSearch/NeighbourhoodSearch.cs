using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Frees some variables of a solution and searches them again with limited-discrepancy EDAC. Sizes and depths of
/// search share the time, cheap ones first, so neighbourhoods grow while nothing improves. Between such rounds, a
/// costly area, small or wide, is scrambled and descended afresh, which leaves optima that no neighbourhood does.
/// </summary>
internal sealed class NeighbourhoodSearch : DepthFirstSearch, IEngine
{
    private const string Name = "lns";

    // The sizes and backtrack limits on offer. Which ones pay depends on the network, so they compete for the time.
    private const int Smallest = 8;
    private const int Largest = 256;
    private const int ShortSearch = 20;
    private const int LongSearch = 300;

    // After a round without a gain, an area of about one of these sizes is kicked, and mended until so many tries in a row fail.
    private const long RoundTicks = 15_000_000;
    private const long TicksBetweenLeads = 20_000_000;
    private const int AreaSize = 32;
    private const int WideAreaSize = 256;
    private const int FailuresPerDescent = 30;
    private const int VariablesPerFailure = 2;

    // A wide descent is a fresh run. It seldom wins as a whole, but the crossover takes the parts in which it does.
    // The next one waits for this share of the last one's time, and for all of it after any gain of a plain move.
    private const double PauseAfterWide = 0.3;

    // A kick accepts a loss of about this share of the cost that it is aimed at.
    private const double Heat = 0.01;

    private readonly Neighbourhoods _neighbourhoods;
    private readonly Random _random;
    private readonly Leads? _leads;
    private readonly bool[] _isFree;
    private readonly List<Move> _moves = [];
    private int[] _current = [];
    private int[]? _adopted;
    private int[]? _area;
    private long _cost;
    private long _limit;
    private long _drawingTicks;
    private long _roundEnd;
    private long _retryAt;
    private bool _isFollowing;
    private long? _wideSince;
    private long? _wideTicks;
    private long _wideAt;
    private long _lowest;
    private int _failures;
    private int _patience;

    public NeighbourhoodSearch(SearchSpace space, Neighbourhoods neighbourhoods, int seed, Leads? leads = null)
        : base(space, Consistency.Edac)
    {
        (_neighbourhoods, _random, _leads, _isFree) = (neighbourhoods, new Random(seed), leads, new bool[space.Network.Sizes.Length]);
        for (var size = Smallest; size == Smallest || size <= Math.Min(Largest, 2 * _isFree.Length); size *= 2)
            foreach (var backtracks in size == Smallest ? [ShortSearch] : new[] { ShortSearch, LongSearch })
                _moves.AddRange(
                    Enum.GetValues<Growth>().Select(growth => new Move(size, backtracks, growth) { Spent = size * backtracks * 1000L })
                );
    }

    public bool IsExhausted => false;

    protected override long UpperBound => Math.Min(_limit, Space.Compiled.Top);

    protected override int Discrepancies => 2;

    private long Ticks => State.Ticks + _drawingTicks;

    /// <summary>It keeps to the network's own costs, because the top of a reformulated one leaves a kick no room.</summary>
    public static Entry? Enter(EngineContext context) =>
        context.Conflicts is not null || context.Switches is not null || context.Network.Functions.Length == 0
            ? null
            : new(Name, Role.Improver, seed =>
                new NeighbourhoodSearch(context.Space, new(context.Network, context.Tree), seed, context.Leads)
            )
            {
                IsPerThread = true,
                SetUp = context.Passes(1) + context.DecomposingTicks + context.CompilingTicks,
            };

    public long Run(long ticks)
    {
        var start = Ticks;
        try
        {
            while (Ticks - start < ticks)
            {
                if (_area is null)
                    Improve();
                else
                    Descend();
            }

            return Ticks - start;
        }
        finally
        {
            FlushStatistics();
        }
    }

    protected override void OnSolution(int[] solution)
    {
        solution.CopyTo(_current, 0);
        _limit = _cost = State.LowerBound;
    }

    /// <summary>One neighbourhood anywhere near the best solution. A move that improves is not charged for its time.</summary>
    private void Improve()
    {
        if (Space.Bounds.Best != _adopted)
            Return();
        var (move, before) = (_moves.MinBy(move => move.Spent)!, Ticks);
        Try(move);
        if (_cost < Space.Bounds.Cost && Space.Bounds.Offer(_current, Name))
            (_adopted, _roundEnd, _wideAt) = (Space.Bounds.Best, Ticks + RoundTicks, Ticks + (_wideTicks ?? Ticks));
        else
            move.Spent += Ticks - before;
        if ((_leads?.Untried() ?? (Ticks > _retryAt ? _leads?.Any(_random) : null)) is { } lead)
            Follow(lead.Assignment, lead.Around);
        else if (Ticks > _roundEnd)
            Scramble();
    }

    private void Follow(int[] lead, int[] around)
    {
        var roundEnd = _roundEnd;
        Return();
        (_roundEnd, _retryAt, _isFollowing) = (roundEnd, Ticks + TicksBetweenLeads, true);
        var cost = Space.Network.Evaluate(lead);
        if (cost >= Space.Compiled.Top || around.Length == 0)
            return;
        (_current, _cost, State.Preferred) = ([.. lead], cost, null);
        Search([.. around], _cost, LongSearch, []);
        BeginDescent([.. around]);
    }

    private void Scramble()
    {
        Return();
        (State.Preferred, _wideSince) = (null, Ticks >= _wideAt ? Ticks : null);
        var size = _wideSince is null ? AreaSize : WideAreaSize;
        var (variables, _) = _neighbourhoods.Draw(_current, (size / 2) + _random.Next(size), Growth.Tightness, null, _random);

        // Random values may leave no solution, and then fewer are forced.
        for (var oneIn = 3; oneIn <= variables.Count; oneIn *= 2)
        {
            var forced = variables.Where(_ => _random.Next(oneIn) == 0);
            Search(variables, Cost.Forbidden, 0, forced.Select(x => new Decision(x, Branch.Assign, _random.Next(Space.Network.Sizes[x]))));
            if (_limit < Cost.Forbidden)
                break;
        }

        BeginDescent(variables);
    }

    private void BeginDescent(List<int> variables)
    {
        (_area, _lowest, _failures) = (_neighbourhoods.FunctionsOn(variables), _cost, 0);
        _patience = Math.Max(FailuresPerDescent, variables.Count / VariablesPerFailure);
    }

    private void Descend()
    {
        Try(new Move(Smallest + _random.Next(AreaSize - Smallest), ShortSearch, (Growth)_random.Next(3)));

        // Kicks lose a little and win it back, so only a new low counts as progress.
        (_failures, _lowest) = _cost < _lowest ? (_failures / 2, _cost) : (_failures + 1, _lowest);
        if (_failures <= _patience)
            return;

        if (Ticks - _wideSince is { } taken)
            (_wideTicks, _wideAt, _wideSince) = (taken, Ticks + (long)(PauseAfterWide * taken), null);

        // A lead does not count as the round's kick.
        var roundEnd = _roundEnd;
        Return();
        (_roundEnd, _retryAt, _isFollowing) = (_isFollowing ? roundEnd : _roundEnd, Ticks + TicksBetweenLeads, false);
    }

    /// <summary>Goes back to the best solution, and takes along whatever the current one does better.</summary>
    private void Return()
    {
        var best = Space.Bounds.Best!;
        _current = _adopted is null ? [.. best] : Crossover.Of(Space.Network, best, _current);
        (_cost, _adopted, _area, _roundEnd) = (Space.Network.Evaluate(_current), best, null, Ticks + RoundTicks);
        Space.Bounds.Offer(_current, Name);
        _drawingTicks += 100 * Space.Network.Functions.Length;
    }

    private void Try(Move move)
    {
        var (variables, stake) = _neighbourhoods.Draw(
            _current,
            move.Size + _random.Next(move.Size) - (move.Size / 3),
            move.Growth,
            _area,
            _random
        );
        State.Preferred = _random.Next(3) == 0 ? _current : null;
        switch (_random.Next(4))
        {
            case 0:
                Search(variables, _cost, move.Backtracks, []);
                break;
            case 1:
                // Asking for a large gain prunes harder, and keeps the search from spending its budget on crumbs.
                Search(variables, _cost - Math.Min(_cost, stake / 4), move.Backtracks, []);
                break;
            default:
                // A kick forces one variable off its value and accepts a slight loss, which crosses plateaus.
                var loss = (long)(-Math.Log(1 - _random.NextDouble()) * Heat * stake);
                Search(variables, Cost.Add(_cost, 1 + loss), move.Backtracks, [new(variables[0], Branch.Remove, _current[variables[0]])]);
                break;
        }
    }

    private void Search(List<int> variables, long limit, int backtracks, IEnumerable<Decision> forced)
    {
        var root = State.Mark();
        (_limit, State.Noise) = (limit, (uint)_random.Next());
        foreach (var x in variables)
            _isFree[x] = true;
        for (var x = 0; x < _current.Length; x++)
            if (!_isFree[x])
                State.Apply(new(x, Branch.Assign, _current[x]));
        foreach (var decision in forced)
            State.Apply(decision);
        Explore(default, backtracks, long.MaxValue, null);
        State.Undo(root);
        Array.Clear(_isFree);
        _drawingTicks += 2000 + (300 * variables.Count);
        Space.Bounds.Statistics.Add(Counter.Neighbourhoods);
    }

    private sealed record Move(int Size, int Backtracks, Growth Growth)
    {
        public long Spent { get; set; }
    }
}
