using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>
/// Solutions while a stratum is still far from satisfied: a binary search for the most soft literals, heaviest first, that hold together
/// within a few conflicts. The weights are blurred, so each probe ends at another solution.
/// </summary>
internal sealed class Probing(LearningSolver solver, CoreFinder finder, long firstAt)
{
    private const int PauseForEachTick = 10;
    private const int ConflictsPerTry = 500;
    private const double Blur = 0.2;

    private readonly Random _random = new(1);
    private long _pause = firstAt;
    private long _lastAt;

    public bool IsDue => solver.Ticks >= _lastAt + _pause;

    public void Run(List<Soft> softs, Action offer)
    {
        var start = solver.Ticks;
        var ranked = softs.OrderByDescending(soft => soft.Weight * (1 + (Blur * ((2 * _random.NextDouble()) - 1)))).ToList();
        solver.Trail.Ticks += 100L * softs.Count;
        for (int low = 0, high = ranked.Count; low < high;)
        {
            var middle = (low + high + 1) / 2;
            var holds = finder.Solve(ranked[..middle], ConflictsPerTry) == Answer.Satisfiable;
            (low, high) = holds ? (middle, high) : (low, middle - 1);
            if (holds)
                offer();
        }

        (_lastAt, _pause) = (solver.Ticks, Math.Max(_pause, PauseForEachTick * (solver.Ticks - start + 1)));
    }
}
