using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

internal readonly record struct Transition(long From, long Symbol, long To, long Cost);

/// <summary>
/// The cheapest accepting path of a weighted automaton. A symbol may be changed at <paramref name="substitution"/>,
/// and inserted or deleted at <paramref name="edit"/>; either may be forbidden.
/// </summary>
internal sealed class Regular(
    int[] scope,
    (long State, long Cost)[] starts,
    (long State, long Cost)[] ends,
    Transition[] transitions,
    long substitution,
    long edit
) : CostFunction(scope)
{
    private const long BeforeStart = -1;

    // Made on first use, so that reading a file has no long step.
    private readonly Lazy<ILookup<long, Transition>> _outOf = new(() => transitions.ToLookup(transition => transition.From));
    private readonly Lazy<ILookup<long, long>> _endCosts = new(() => ends.ToLookup(end => end.State, end => end.Cost));

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        var costs = Insertions(starts);
        foreach (var value in tuple)
        {
            List<(long, long)> moves = [];
            foreach (var (state, cost) in costs)
                Read(state, cost, value, moves);
            costs = Insertions(moves);
        }

        return Accept(costs);
    }

    internal override void Decompose(Decomposer into)
    {
        Dictionary<long, Dictionary<long, long>> closures = [];
        Dictionary<long, long> Closure(long state) =>
            closures.TryGetValue(state, out var known) ? known : closures[state] = Insertions(state == BeforeStart ? starts : [(state, 0)]);
        Chain.Add(
            into,
            Variables,
            BeforeStart,
            (_, from, value, moves) =>
            {
                foreach (var (state, cost) in Closure(from))
                    Read(state, cost, value, moves);
            },
            last => Accept(Closure(last))
        );
    }

    private void Read(long state, long cost, int value, List<(long, long)> moves)
    {
        if (edit != Cost.Forbidden)
            moves.Add((state, Cost.Add(cost, edit)));
        foreach (var transition in _outOf.Value[state])
        {
            var total = Cost.Add(Cost.Add(cost, transition.Cost), transition.Symbol == value ? 0 : substitution);
            if (total != Cost.Forbidden)
                moves.Add((transition.To, total));
        }
    }

    private long Accept(Dictionary<long, long> costs) =>
        costs
            .SelectMany(reached => _endCosts.Value[reached.Key].Select(end => Cost.Add(reached.Value, end)))
            .DefaultIfEmpty(Cost.Forbidden)
            .Min();

    /// <summary>The least cost of each state that insertions alone reach from the given ones.</summary>
    private Dictionary<long, long> Insertions(IEnumerable<(long State, long Cost)> from)
    {
        Dictionary<long, long> costs = [];
        var open = new PriorityQueue<long, long>(from);
        while (open.TryDequeue(out var state, out var cost))
        {
            if (!costs.TryAdd(state, cost) || edit == Cost.Forbidden)
                continue;
            foreach (var transition in _outOf.Value[state])
                open.Enqueue(transition.To, Cost.Add(cost, edit));
        }

        return costs;
    }
}
