using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki, 2015): take the open node of least
/// bound, and search depth first below it for a while. One instance is one worker on the shared open nodes.
/// </summary>
internal class HybridSearch(SearchSpace space, Consistency consistency, OpenNodes open, string name)
    : DepthFirstSearch(space, consistency, space.Log),
        IEngine
{
    private const string Name = "edac";

    // Dives grow up to this length, until replaying paths takes between one and two parts in so many of the time.
    private const int MostBacktracks = 1 << 13;
    private const int TicksPerReplayTick = 20;

    private readonly List<OpenNode> _rest = [];
    private readonly Pace _pace = new();
    private long _backtracksPerDive = 1;
    private long _replayTicks;
    private bool _hasRun;
    private Nogoods? _nogoods;

    public bool IsExhausted => open.LowerBound >= UpperBound;

    public long LowerBound => Space.Scaled.Unscaled(open.LowerBound);

    /// <summary>While the bound is still the root's, only the easy corners of the tree are done.</summary>
    public double? TicksLeft => open.LowerBound > RootLowerBound ? _pace.TicksLeft : null;

    protected override long UpperBound => Space.Scaled.UpperBound;

    protected override bool ShouldYield => open.IsStarving;

    public static Entry? Enter(EngineContext context) =>
        new(Name, Role.Prover, _ => On(context.BestSpace, context.Nogoods))
        {
            LogsSteps = true,
            IsPerThread = true,
            FollowsReformulations = true,
            SetUp = context.CompilingTicks,
        };

    public static HybridSearch On(SearchSpace space, Nogoods? nogoods = null) =>
        new(space, Consistency.Edac, space.Open, Name) { _nogoods = space.Log is null ? nogoods : null };

    public long Run(long ticks)
    {
        var (start, root) = (State.Ticks, _hasRun ? 0 : State.Ticks);
        _hasRun = true;
        try
        {
            while (State.Ticks - start < ticks && open.TryTake(UpperBound, out var node))
            {
                Expand(node, Cost.Add(start, ticks));
                Report();
            }

            Report();

            _pace.Record(State.Ticks, open.Share);

            // Another worker holds all that is left, and is about to share it.
            if (State.Ticks == start)
                Thread.Yield();
            return root + State.Ticks - start;
        }
        finally
        {
            FlushStatistics();
        }
    }

    protected override void OnSolution(int[] solution) => Space.Bounds.Offer(solution, name);

    /// <summary>Whether the last dive was given up in a way that leaves nothing settled.</summary>
    protected virtual bool TakeAbandoned() => false;

    private void Report() => Space.Scaled.RaiseLowerBound(open.LowerBound, name, Log?.Derivation);

    /// <summary>
    /// The path is applied whole before any propagation. That is faster, and dominance, which depends on the order
    /// of events, cannot then remove a value that a later decision of the path needs.
    /// </summary>
    private void Expand(OpenNode node, long untilTicks)
    {
        var (root, before) = (State.Mark(), State.Ticks);
        Log?.Resume(node.Number);
        for (var path = node.Route; path is not null; path = path.Parent)
            State.Apply(path.Decision);
        foreach (var (x, a) in _nogoods?.Removals ?? [])
            State.Apply(new(x, Branch.Remove, a));
        _rest.Clear();
        var isAlive = RootLowerBound < UpperBound && Propagate();
        _replayTicks += State.Ticks - before;
        if (isAlive)
            Explore(node, _backtracksPerDive, untilTicks, _rest);
        else
            Log?.Close(UpperBound);
        for (var (last, i) = (Log?.EndDive(_rest.Count), 0); last is not null && i < _rest.Count; i++)
            _rest[i] = _rest[i] with { Number = last.Value - i };
        State.Undo(root);
        open.Return(node, TakeAbandoned() ? [node] : _rest);

        // Dives grow and shrink to keep replaying at a small share of the work.
        if (_replayTicks * TicksPerReplayTick > 2 * State.Ticks)
            _backtracksPerDive = Math.Min(MostBacktracks, 2 * _backtracksPerDive);
        else if (_replayTicks * TicksPerReplayTick < State.Ticks)
            _backtracksPerDive = Math.Max(1, _backtracksPerDive / 2);
    }
}
