using System.Runtime.InteropServices;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>
/// Asks whether soft literals can hold together, and makes a core heavy and small. Each core is counted from then on, so one that is large
/// for its weight makes all later ones harder.
/// </summary>
internal sealed class CoreFinder(LearningSolver solver)
{
    // A try to shrink a core is one of many, and a heavier core is worth more.
    private const int ConflictsToMinimize = 100;
    private const int ConflictsForHeavier = 300;

    // A large core whose tries keep running out, as on pigeonholes, would hold up the other engines for seconds.
    private const int MostUndecidedTries = 20;

    private readonly List<Literal> _assumptions = [];

    public Answer Solve(List<Soft> softs, long conflicts, long ticks = long.MaxValue)
    {
        _assumptions.Clear();
        foreach (var soft in softs)
            _assumptions.Add(soft.Literal);
        var answer = solver.Solve(CollectionsMarshal.AsSpan(_assumptions), conflicts, ticks);
        solver.Log?.DeriveRemovals(solver.Trail);
        if (answer == Answer.Unsatisfiable)
            solver.Log?.DeriveCore([.. solver.Core.Select(position => solver.Trail.Not(_assumptions[position]))]);
        return answer;
    }

    /// <summary>The best core that a little search finds among soft literals that have just proved unsatisfiable.</summary>
    public List<Soft> Refine(List<Soft> assumed)
    {
        while (true)
        {
            var core = Minimize(CoreOf(assumed));
            if (core.Count <= 1)
                return core;
            var least = core.Min(soft => soft.Weight);
            assumed = assumed.FindAll(soft => soft.Weight > least);
            if (assumed.Count == 0 || Solve(assumed, ConflictsForHeavier) != Answer.Unsatisfiable)
                return core;
        }
    }

    private List<Soft> CoreOf(List<Soft> assumed)
    {
        solver.Core.Sort();
        return solver.Core.ConvertAll(position => assumed[position]);
    }

    /// <summary>Tries to do without each member, the lightest first, within a few conflicts.</summary>
    private List<Soft> Minimize(List<Soft> core)
    {
        List<Soft> needed = [],
            open = [.. core.OrderByDescending(soft => soft.Weight)];
        for (var undecided = 0; open.Count > 0 && needed.Count + open.Count > 1 && undecided < MostUndecidedTries;)
        {
            var candidate = open[^1];
            open.RemoveAt(open.Count - 1);
            List<Soft> rest = [.. needed, .. open];
            if (Solve(rest, ConflictsToMinimize) is var answer and not Answer.Unsatisfiable)
            {
                undecided += answer == Answer.Satisfiable ? 0 : 1;
                needed.Add(candidate);
                continue;
            }

            var smaller = CoreOf(rest).ToHashSet();
            needed.RemoveAll(soft => !smaller.Contains(soft));
            open.RemoveAll(soft => !smaller.Contains(soft));
        }

        return [.. needed, .. open];
    }
}
