using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>Binary branching below a node, with a budget. What it leaves unexplored can be handed back as open nodes.</summary>
internal abstract class DepthFirstSearch
{
    private readonly List<Frame> _frames = [];
    private readonly int[] _solution;
    private int _lastConflict = -1;
    private long _nodes;
    private long _backtracks;

    protected DepthFirstSearch(SearchSpace space, Consistency consistency, TreeLog? tree = null)
    {
        (Space, State, _solution) = (space, space.Compiled.NewState(consistency, space.Bounds.Stop), new int[space.Network.Sizes.Length]);

        Log = State.Log = tree is null ? null : new(tree, space.Compiled);

        // The root is the same for all workers, so that they can replay each other's paths.
        RootLowerBound = State.Propagate(space.Compiled.Top, reduce: false) ? State.LowerBound : space.Compiled.Top;
        space.RootLowerBound = RootLowerBound;
        Log?.EndRoot();
    }

    public long RootLowerBound { get; }

    protected SearchSpace Space { get; }

    protected SearchState State { get; }

    protected SearchLog? Log { get; }

    protected abstract long UpperBound { get; }

    /// <summary>Whether to split domains and to drop dominated values and variables.</summary>
    protected virtual bool IsTuned => true;

    /// <summary>How many decisions on a path may go against the value heuristic.</summary>
    protected virtual int Discrepancies => int.MaxValue;

    /// <summary>The variables to branch on; null for all.</summary>
    protected virtual bool[]? Eligible => null;

    protected virtual bool ShouldYield => false;

    protected abstract void OnSolution(int[] solution);

    protected virtual int SelectVariable() =>
        _lastConflict >= 0 && State.IsOpen(_lastConflict) ? _lastConflict : State.SelectVariable(Eligible);

    protected virtual bool Propagate() => State.Propagate(UpperBound, IsTuned);

    /// <summary>Searches below the current state, which the caller then undoes. Returns whether the subtree is exhausted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected bool Explore(OpenNode node, long backtracks, long untilTicks, List<OpenNode>? rest)
    {
        _frames.Clear();
        var (bound, discrepancies, isComplete) = (node.LowerBound, 0, true);
        for (var isAlive = RootLowerBound < UpperBound && Propagate(); ; _nodes++)
        {
            Space.Bounds.Stop.ThrowIfCancellationRequested();
            if (isAlive && (bound = Math.Max(bound, State.LowerBound)) < UpperBound)
            {
                if (SelectVariable() is var x and >= 0)
                {
                    var decision = State.SelectDecision(x, IsTuned);
                    _frames.Add(new Frame(decision, State.Mark(), bound, discrepancies, IsRefuted: false));
                    Log?.Branch(decision);
                    State.Apply(decision);
                    isAlive = Propagate();
                    _lastConflict = isAlive ? _lastConflict : x;
                    continue;
                }

                State.ReadSolution(_solution);
                OnSolution(_solution);
            }

            Log?.Close(UpperBound);
            while (
                _frames.Count > 0
                && _frames[^1] is var last
                && (last.IsRefuted || last.Bound >= UpperBound || last.Discrepancies >= Discrepancies)
            )
            {
                isComplete &= last.IsRefuted || last.Bound >= UpperBound;
                if (!last.IsRefuted)
                    Log?.Close(UpperBound);
                _frames.RemoveAt(_frames.Count - 1);
            }

            if (_frames.Count == 0)
                return isComplete;
            _backtracks++;
            if (--backtracks < 0 || State.Ticks >= untilTicks || ShouldYield)
                break;

            var frame = _frames[^1];
            _frames[^1] = frame with { Decision = frame.Decision.Opposite, IsRefuted = true };
            (bound, discrepancies) = (frame.Bound, frame.Discrepancies + 1);
            State.Undo(frame.Mark);
            State.Apply(frame.Decision.Opposite);
            isAlive = Propagate();
        }

        var path = node.Route;
        foreach (var frame in rest is null ? [] : _frames)
        {
            var depth = (path?.Depth ?? 0) + 1;
            if (!frame.IsRefuted)
                rest!.Add(new OpenNode(new Route(path, frame.Decision.Opposite, depth), frame.Bound));
            path = new Route(path, frame.Decision, depth);
        }

        return false;
    }

    protected void FlushStatistics()
    {
        Space.Bounds.Statistics.Add(Counter.Nodes, _nodes);
        Space.Bounds.Statistics.Add(Counter.Backtracks, _backtracks);
        (_nodes, _backtracks) = (0, 0);
    }

    private readonly record struct Frame(Decision Decision, int Mark, long Bound, int Discrepancies, bool IsRefuted);
}
