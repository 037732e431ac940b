using MucWcsp.Tables;

namespace MucWcsp.Decomposition;

/// <summary>
/// Unrolls a weighted automaton along a sequence of variables: one auxiliary variable for the state between two of
/// them, and one sparse ternary table for each step. Only states on an accepting path are kept. The result is
/// acyclic, so arc consistency on it loses nothing.
/// </summary>
internal static class Chain
{
    /// <summary>
    /// Lists the moves out of <paramref name="state"/> when the variable at <paramref name="position"/> takes
    /// <paramref name="value"/>.
    /// </summary>
    public delegate void Step(int position, long state, int value, List<(long State, long Cost)> moves);

    /// <summary>
    /// Adds the chain, unless it has more than <paramref name="budget"/> arcs. The start state is <paramref name="start"/>.
    /// </summary>
    public static bool TryAdd(Decomposer into, int[] variables, long start, Step step, Func<long, long> finalCost, long budget)
    {
        var arcs = new List<Arc>[variables.Length];
        List<long> states = [start];
        List<(long State, long Cost)> moves = [];
        for (var i = 0; i < variables.Length; i++)
        {
            into.Stop.ThrowIfCancellationRequested();
            Dictionary<long, int> reached = [];
            arcs[i] = [];
            for (var from = 0; from < states.Count; from++)
            {
                for (var value = 0; value < into.Sizes[variables[i]]; value++)
                {
                    moves.Clear();
                    step(i, states[from], value, moves);
                    if ((budget -= Math.Max(1, moves.Count)) < 0)
                        return false;
                    foreach (var move in moves)
                    {
                        var (state, cost) = i == variables.Length - 1 ? (0, Cost.Add(move.Cost, finalCost(move.State))) : move;
                        if (cost >= into.Top)
                            continue;
                        reached.TryAdd(state, reached.Count);
                        arcs[i].Add(new Arc(from, value, reached[state], cost));
                    }
                }
            }

            states = [.. reached.Keys];
        }

        if (variables.Length == 0)
            into.Add([], _ => finalCost(start));
        else if (states.Count == 0)
            into.Add([], _ => Cost.Forbidden);
        else
            Emit(into, variables, arcs);
        return true;
    }

    public static void Add(Decomposer into, int[] variables, long start, Step step, Func<long, long> finalCost)
    {
        if (!TryAdd(into, variables, start, step, finalCost, Limits.DecompositionTuples))
            into.Spend(Cost.Forbidden);
    }

    private static void Emit(Decomposer into, int[] variables, List<Arc>[] arcs)
    {
        var after = new Dictionary<int, int> { [0] = 0 };
        var afterVariable = -1;
        for (var i = variables.Length - 1; i >= 0; i--)
        {
            var live = arcs[i].FindAll(arc => after.ContainsKey(arc.To));
            into.Spend(live.Count);
            Dictionary<int, int> before = [];
            foreach (var arc in live)
                before.TryAdd(arc.From, before.Count);

            // A position with one state needs no variable.
            var beforeVariable = before.Count > 1 ? into.NewVariable(before.Count) : -1;
            var (first, end) = (beforeVariable < 0 ? 1 : 0, afterVariable < 0 ? 2 : 3);
            var scope = new[] { beforeVariable, variables[i], afterVariable }[first..end];
            var table = new TableBuilder(into.SizesOf(scope), Cost.Forbidden);

            // Of parallel arcs the cheapest comes last, and so stays.
            foreach (var arc in live.OrderByDescending(arc => arc.Cost))
                table.Add(((ReadOnlySpan<int>)[before[arc.From], arc.Value, after[arc.To]])[first..end], arc.Cost);
            into.Add(new TableFunction(scope, table.BuildSparse()));
            (after, afterVariable) = (before, beforeVariable);
        }
    }

    private readonly record struct Arc(int From, int Value, int To, long Cost);
}
