namespace MucWcsp.Backends.BranchAndBound;

/// <summary>
/// Frees some variables of the current solution and searches them again with limited-discrepancy EDAC. The sizes
/// and depths of search share the time, cheap ones first, so neighbourhoods grow while nothing improves.
/// </summary>
internal sealed class NeighbourhoodSearch : DepthFirstSearch, IEngine
{
    private const string Name = "lns";
    private const int Smallest = 8;
    private const int Largest = 256;
    private const int ShortSearch = 20;
    private const int LongSearch = 300;
    private const int MostTriesAstray = 200;
    private static readonly double Heat = Tune.Get("HEAT", 10) / 1000.0;

    private readonly Neighbourhoods _neighbourhoods;
    private readonly Random _random;
    private readonly bool[] _isFree;
    private readonly List<Move> _moves = [];
    private int[] _current = [];
    private int[]? _adopted;
    private long _cost;
    private long _limit;
    private long _drawingTicks;
    private int _triesAstray;

    public NeighbourhoodSearch(SearchSpace space, Neighbourhoods neighbourhoods, int seed)
        : base(space, Consistency.Edac)
    {
        (_neighbourhoods, _random, _isFree) = (neighbourhoods, new Random(seed), new bool[space.Network.Sizes.Length]);
        for (var size = Smallest; size == Smallest || size <= Math.Min(Largest, 2 * _isFree.Length); size *= 2)
            foreach (var backtracks in size == Smallest ? [ShortSearch] : new[] { ShortSearch, LongSearch })
                _moves.AddRange(Enum.GetValues<Growth>().Select(growth => new Move(size, backtracks, growth) { Spent = size * backtracks * 1000L }));
    }

    public bool IsExhausted => false;

    protected override long UpperBound => Space.Scaled(_limit);

    protected override int Discrepancies => 3;

    private long Ticks => State.Ticks + _drawingTicks;

    public long Run(long ticks)
    {
        var start = Ticks;
        try
        {
            while (Ticks - start < ticks)
            {
                var (move, before) = (_moves.MinBy(move => move.Spent)!, Ticks);
                var improves = Try(move);
                move.Spent += improves ? 0 : Ticks - before;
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
        _limit = _cost = State.LowerBound / Space.Scale;
    }

    private bool Try(Move move)
    {
        var bounds = Space.Bounds;
        bounds.Stop.ThrowIfCancellationRequested();
        _triesAstray = _cost > bounds.Cost ? _triesAstray + 1 : 0;
        if (bounds.Best is { } best && (best != _adopted || _triesAstray > MostTriesAstray))
            (_adopted, _current, _cost) = (best, [.. best], Space.Network.Evaluate(best) / Space.Scale);
        var (variables, stake) = _neighbourhoods.Draw(_current, move.Size + _random.Next(move.Size) - (move.Size / 3), move.Growth, _random);

        // A kick forces one variable off its value and accepts a slightly worse result, which crosses plateaus.
        var isKick = _random.Next(2) == 0;
        _limit = Cost.Add(_cost, isKick ? 1 + (long)(-Math.Log(1 - _random.NextDouble()) * Heat * stake) : 0);
        var root = State.Mark();
        foreach (var x in variables) _isFree[x] = true;
        for (var x = 0; x < _current.Length; x++)
            if (!_isFree[x]) State.Apply(new(x, Branch.Assign, _current[x]));
        if (isKick) State.Apply(new(variables[0], Branch.Remove, _current[variables[0]]));
        Explore(default, move.Backtracks, long.MaxValue, null);
        State.Undo(root);
        Array.Clear(_isFree);
        _drawingTicks += 2000 + (300 * variables.Count);
        bounds.Statistics.Add(Counter.Neighbourhoods);
        return _cost < bounds.Cost && bounds.Offer(_current, Name);
    }

    private sealed record Move(int Size, int Backtracks, Growth Growth)
    {
        public long Spent { get; set; }
    }
}
