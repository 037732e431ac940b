using System.Numerics;

namespace MucWcsp.Decomposition;

/// <summary>Turns a linear constraint into a chain of tables.</summary>
internal static class SumChains
{
    private const long Satisfied = long.MaxValue;
    private const long PartialSumArcs = 400_000;

    public static void Add(Decomposer into, Linear linear)
    {
        var (terms, bound) = Shifted(into, linear);
        if (!TryPartialSums(into, terms, bound, linear.IsEquality, PartialSumArcs))
            AddByColumns(into, terms, bound, linear.IsEquality);
    }

    /// <summary>Adds a chain of partial sums, unless it has more than so many arcs.</summary>
    public static bool TryAdd(Decomposer into, Linear linear, long arcs)
    {
        var (terms, bound) = Shifted(into, linear);
        return TryPartialSums(into, terms, bound, linear.IsEquality, arcs);
    }

    /// <summary>The same constraint with zero as each term's least weight.</summary>
    private static (Term[] Terms, long Bound) Shifted(Decomposer into, Linear linear)
    {
        // Large terms first: their partial sums are decided soonest.
        var terms = linear
            .Terms.Select(term => into.Weigh(term.Variable, a => term.Of(a)))
            .Select(term => (term.Variable, Weights: term.Weights!, Min: term.Weights!.Min(), Max: term.Weights!.Max()))
            .ToList();
        var bound = linear.Bound - terms.Sum(term => term.Min);
        var shifted = terms
            .Where(term => term.Max > term.Min)
            .OrderByDescending(term => linear.IsEquality ? 0 : term.Max - term.Min)
            .Select(term => Term.Weighted(term.Variable, Array.ConvertAll(term.Weights, weight => weight - term.Min)))
            .ToArray();
        return (shifted, bound);
    }

    /// <summary>The state is the sum so far, until the rest can no longer change the outcome.</summary>
    private static bool TryPartialSums(Decomposer into, Term[] terms, long bound, bool exact, long arcs)
    {
        var rest = new long[terms.Length + 1];
        for (var i = terms.Length - 1; i >= 0; i--)
            rest[i] = rest[i + 1] + terms[i].Weights!.Max();
        return Chain.TryAdd(
            into,
            Array.ConvertAll(terms, term => term.Variable),
            0,
            (i, state, value, moves) =>
            {
                var sum = state == Satisfied ? Satisfied : state + terms[i].Of(value);
                if (sum >= bound && !exact)
                    moves.Add((Satisfied, 0));
                else if (sum <= bound && sum + rest[i + 1] >= bound)
                    moves.Add((sum, 0));
            },
            sum => (exact ? sum == bound : sum >= bound) ? 0 : Cost.Forbidden,
            arcs
        );
    }

    /// <summary>
    /// Long addition in base two, for weights with too many partial sums. The state is the carry, so the chain is
    /// polynomial whatever the weights. It starts at minus the bound, whose bits fall off as the columns pass.
    /// </summary>
    private static void AddByColumns(Decomposer into, Term[] terms, long bound, bool exact)
    {
        var columns = 1 + BitOperations.Log2((ulong)terms.Max(term => term.Weights!.Max()));
        var steps = Enumerable
            .Range(0, columns)
            .SelectMany(column => terms.Where(term => term.Weights!.Any(w => ((w >> column) & 1) != 0)).Select(term => (term, column)))
            .ToArray();
        Chain.Add(
            into,
            Array.ConvertAll(steps, step => step.term.Variable),
            -bound,
            (i, carry, value, moves) =>
            {
                var shift = steps[i].column - (i == 0 ? 0 : steps[i - 1].column);
                if (exact && (carry & ((1L << shift) - 1)) != 0)
                    return;
                moves.Add(((carry >> shift) + ((steps[i].term.Of(value) >> steps[i].column) & 1), 0));
            },
            carry => (exact ? carry == 0 : carry >= 0) ? 0 : Cost.Forbidden
        );
    }
}
