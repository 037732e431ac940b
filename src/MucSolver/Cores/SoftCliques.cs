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
        var falsified = solver.Log is null ? null : new ulong[]?[softs.Length];
        var cover = new CliqueCover(FindRivals(solver, softs, falsified), Array.ConvertAll(softs, soft => soft.Weight));
        foreach (var members in cover.Find(attempt))
        {
            if (falsified is not null)
                LogRivals(solver, softs, members, falsified);
            for (List<Soft> clique = [.. members.Select(i => softs[i])]; clique.Count > 1; clique.RemoveAll(soft => soft.Weight == 0))
            {
                var any = new Soft(objective.AnyOf(clique), objective.Pay(clique, clique.Count - 1));
                objective.Softs.Add(any);
                if (any.Literal.Variable != clique[0].Literal.Variable)
                    solver.Log?.Counts.Clique([.. clique.Select(soft => soft.Literal)], any.Literal, any.Weight, solver.Trail);
            }
        }

        solver.Trail.Ticks += cover.Ticks;
    }

    /// <summary>A proof needs each member to falsify the later ones, and probing may have seen a pair only the other way round.</summary>
    private static void LogRivals(LearningSolver solver, Soft[] softs, int[] members, ulong[]?[] falsified)
    {
        foreach (var (place, i) in members.Index())
            foreach (var j in members.AsSpan(place + 1))
                if (softs[i].Literal.Variable == softs[j].Literal.Variable || ((falsified[i]?[j >> 6] ?? 0) & (1UL << j)) == 0)
                    solver.Log!.Derive([solver.Trail.Not(softs[i].Literal), solver.Trail.Not(softs[j].Literal)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[]?[] FindRivals(LearningSolver solver, Soft[] softs, ulong[]?[]? falsified)
    {
        var (trail, until, rivals) = (solver.Trail, solver.Ticks + MostProbingTicks, new ulong[]?[softs.Length]);
        var softsOn = TableNetwork.Incidence(trail.Variables, Array.ConvertAll(softs, soft => new[] { soft.Literal.Variable }));
        for (var i = 0; i < softs.Length && solver.Ticks < until; i++)
        {
            if (!solver.Assume([softs[i].Literal]))
            {
                solver.Log?.Derive([trail.Not(softs[i].Literal)]);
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
                    if (falsified is not null)
                        (falsified[i] ??= new ulong[(softs.Length / 64) + 1])[j >> 6] |= 1UL << j;
                }
            }
        }

        solver.Backtrack(0);
        return rivals;
    }
}
