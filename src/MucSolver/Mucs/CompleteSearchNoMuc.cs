using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>The paper's completeSearchNoMUC: all fronts in order of cost, until one is satisfiable.</summary>
internal static class CompleteSearchNoMuc
{
    /// <summary>Returns false if the queue outgrew its budget.</summary>
    public static bool Run(FrontOracle oracle, long memoryBudget, Action<Front>? onTaken = null)
    {
        var (network, bounds) = (oracle.Network, oracle.Bounds);
        var queue = new FrontQueue();
        queue.Add(network.Bottom, network.Bottom.Cost);
        while (queue.TryTake(out var front, out var cost))
        {
            onTaken?.Invoke(front);
            bounds.RaiseLowerBound(Math.Min(cost, bounds.Cost), oracle.Engine);
            var answer = oracle.SolveFront(network.ToCnExactly(front));
            if (answer.Solution is not null)
                return true;
            if (answer.IsUnknown)
                throw new InvalidOperationException("the backend left a front undecided");
            foreach (var next in network.Successors(front, network.Constraints, bounds.Cost))
                queue.Add(next, next.Cost);
            if (queue.Bytes > memoryBudget)
                return false;
        }

        bounds.RaiseLowerBound(bounds.Cost, oracle.Engine);
        return true;
    }
}
