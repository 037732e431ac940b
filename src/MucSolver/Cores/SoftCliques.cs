using System.Runtime.CompilerServices;
using MucWcsp.Backends.Screen;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// Finds sets of soft literals of which unit propagation lets at most one hold. Such a clique pays for all its members but one at once,
/// where cores would have to count up to that, and leaves one soft literal: that some member holds.
/// </summary>
internal static class SoftCliques
{
    private const long MostProbingTicks = 300_000_000;

    // The rivalries are a bit matrix, so only the heaviest literals take part.
    private const int MostLiterals = 12_000;

    public static void Relax(LearningSolver solver, Objective objective, int attempt)
    {
        Soft[] softs = [.. objective.Softs.OrderByDescending(soft => soft.Weight).Take(MostLiterals)];
        var cover = new CliqueCover(FindRivals(solver, softs), Array.ConvertAll(softs, soft => soft.Weight));
        foreach (var members in cover.Find(attempt))
            for (List<Soft> clique = [.. members.Select(i => softs[i])]; clique.Count > 1; clique.RemoveAll(soft => soft.Weight == 0))
                objective.Softs.Add(new Soft(objective.AnyOf(clique), objective.Pay(clique, clique.Count - 1)));
        solver.Trail.Ticks += cover.Ticks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[]?[] FindRivals(LearningSolver solver, Soft[] softs)
    {
        var (trail, until, rivals) = (solver.Trail, solver.Ticks + MostProbingTicks, new ulong[]?[softs.Length]);
        var softsOn = TableNetwork.Incidence(trail.Variables, Array.ConvertAll(softs, soft => new[] { soft.Literal.Variable }));
        for (var i = 0; i < softs.Length && solver.Ticks < until; i++)
        {
            if (!solver.Assume([softs[i].Literal]))
            {
                solver.AddClause(trail.Not(softs[i].Literal));
                continue;
            }

            for (var step = trail.StartOf(1); step < trail.Count; step++)
            {
                foreach (var j in softsOn[trail.Steps[step].Variable])
                {
                    if (!trail.IsFalse(softs[j].Literal) || (trail.Steps[step].Values & softs[j].Literal.Values) == 0)
                        continue;
                    (rivals[i] ??= new ulong[(softs.Length / 64) + 1])[j >> 6] |= 1UL << j;
                    (rivals[j] ??= new ulong[(softs.Length / 64) + 1])[i >> 6] |= 1UL << i;
                }
            }
        }

        solver.Backtrack(0);
        return rivals;
    }
}
