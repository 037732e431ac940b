using Google.OrTools.Sat;
using MucWcsp.Layering;

namespace MucWcsp.Backends.CpSat;

/// <summary>Finds the cheapest front that escapes a set of MUCs, each given as the levels of which one must be passed.</summary>
internal static class HittingFronts
{
    /// <summary>The layer of each constraint and the front's cost. There must be such a front.</summary>
    public static (int[] Front, long Cost) Cheapest(
        LayeredNetwork network,
        IReadOnlyList<Level[]> mucs,
        int seed,
        IBounds bounds,
        Action<long> onBound
    )
    {
        var model = new SatModel([]);
        var cost = new LinearSum();
        Dictionary<Level, int> passes = [];
        foreach (var levels in mucs.SelectMany(muc => muc).Distinct().GroupBy(level => level.Constraint))
        {
            var reached = 0;
            foreach (var level in levels.OrderBy(level => level.Layer))
            {
                cost.Add(passes[level] = model.NewBoolean(), network.Rise(level.Constraint, reached, level.Layer + 1));
                if (reached > 0)
                    model.Clause(~passes[level], passes[level with { Layer = reached - 1 }]);
                reached = level.Layer + 1;
            }
        }

        foreach (var muc in mucs)
            model.Clause(muc.Select(level => passes[level]));
        model.Minimize(cost);
        var run = new SatRun(model, Strategy.CoreGuided, seed, null, bounds)
        {
            OnBound = bound => onBound(Cost.Add(network.Bottom.Cost, Math.Max(0, bound))),
        };
        var response = run.Solve();
        if (response.Status != CpSolverStatus.Optimal)
            throw new InvalidOperationException($"CP-SAT ended a hitting set with {response.Status}");
        var front = new int[network.Layers.Length];
        foreach (var (level, literal) in passes)
            if (response.Solution[literal] == 1)
                front[level.Constraint] = Math.Max(front[level.Constraint], level.Layer + 1);
        return (front, Cost.Sum(front.Select((layer, w) => network.Layers[w].Costs[layer])));
    }
}
