using MucWcsp.Backends.Screen;

namespace MucWcsp.Backends.Proving;

/// <summary>A variable that the proof defines as a sum of terms, and the constraint that it is no more than that.</summary>
internal sealed record CountingVariable(int Variable, int Linear, (int Variable, long[] Weights)[] Terms, long[] Values)
{
    public (int Variable, long[] Weights) AsTerm => (Variable, Values);
}

/// <summary>
/// The steps of cores and cliques. Both count their false members in a new variable, move the members' weight to it, and remove its lowest
/// values. The checker propagates a count as a linear constraint, so the clauses of a totalizer need no steps.
/// </summary>
internal sealed class CountLog(LemmaLog lemmas, int functions)
{
    /// <summary>One if the literal is false.</summary>
    public (int Variable, long[] Weights) Falsity(Literal literal)
    {
        var set = lemmas.Meanings.Of(literal);
        return (set.Variable, [.. Enumerable.Range(0, lemmas.Meanings.SizeOf(set.Variable)).Select(a => set.Has(a) ? 0L : 1)]);
    }

    public CountingVariable Sum(params IEnumerable<(int Variable, long[] Weights)> terms)
    {
        (int Variable, long[] Weights)[] merged =
        [
            .. terms.GroupBy(term => term.Variable, term => term.Weights)
                .Select(rows => (rows.Key, rows.Aggregate((sum, row) => [.. sum.Zip(row, (a, b) => a + b)]))),
        ];
        lemmas.Log.Write(Step.Sum);
        lemmas.Log.Terms(merged);
        long[] values = [.. Enumerable.Range(0, 1 + (int)merged.Sum(term => term.Weights.Max())).Select(value => (long)value)];
        return new(lemmas.Meanings.NewVariable(values.Length), (functions += 2) - 2, merged, values);
    }

    /// <summary>Moves so much for each unit from the terms to the count.</summary>
    public void Move(CountingVariable count, long weight)
    {
        lemmas.Log.Move(count.Linear, price: weight);
        foreach (var (position, term) in count.Terms.Index())
            lemmas.Log.Amounts(position, term.Weights, -weight);
        lemmas.Log.Amounts(count.Terms.Length, count.Values, weight);
        lemmas.Log.EndMove();
    }

    /// <summary>Derives that a count reaches a number, which brings its cost there to the constant.</summary>
    public void AtLeast(CountingVariable count, int least)
    {
        lemmas.Derive([], lemmas.Meanings.Where(count.Variable, value => value >= least));
        lemmas.Log.Write(Step.Least, count.Variable);
    }

    /// <summary>Each member must falsify all later ones by propagation. The Boolean <paramref name="any"/> says that one holds.</summary>
    public void Clique(Literal[] members, Literal any, long weight, Implications trail)
    {
        var count = Sum(members.Select(Falsity));
        var allButOne = lemmas.Meanings.Where(count.Variable, value => value >= members.Length - 1);
        var steps = Array.ConvertAll(members, member => lemmas.Derive([trail.Not(member)], allButOne));
        Move(count, weight);
        AtLeast(count, members.Length - 1);
        lemmas.Meanings.Define(any.Variable, lemmas.Meanings.Where(count.Variable, value => value < members.Length));
        lemmas.Derive([trail.Not(any), .. members]);

        // That clause is all that the solver knows of the count, and much cheaper to propagate.
        Array.ForEach(steps, lemmas.Forget);
        lemmas.Log.Write(Step.Drop, count.Linear);
        lemmas.Log.Write(Step.Drop, count.Linear + 1);
    }
}
