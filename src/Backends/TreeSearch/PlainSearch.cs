namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// The papers' depth-first branch and bound. Variables go in directional order, so only the consistency differs between runs.
/// </summary>
internal sealed class PlainSearch(SearchSpace space, Consistency consistency, string name) : DepthFirstSearch(space, consistency)
{
    protected override long UpperBound => Space.Scaled.UpperBound;

    protected override bool IsTuned => false;

    public void Run()
    {
        try
        {
            Space.Scaled.RaiseLowerBound(RootLowerBound, name);
            Explore(default, long.MaxValue, long.MaxValue, null);
            Space.Scaled.RaiseLowerBound(Cost.Forbidden, name);
        }
        finally
        {
            FlushStatistics();
        }
    }

    protected override void OnSolution(int[] solution) => Space.Bounds.Offer(solution, name);

    protected override int SelectVariable()
    {
        foreach (var x in Space.Compiled.Order)
            if (State.IsOpen(x))
                return x;
        return -1;
    }
}
