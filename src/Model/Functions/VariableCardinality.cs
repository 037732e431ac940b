using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>Bounds on how often a value occurs.</summary>
internal readonly record struct Cardinality(long Value, long Low, long High);

/// <summary>Soft cardinality by the variables that must change: the larger of the total shortage and the total excess.</summary>
internal sealed class VariableCardinality(int[] scope, Cardinality[] bounds, long weight) : CostFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        long shortage = 0,
            excess = 0;
        foreach (var (value, low, high) in bounds)
        {
            var count = PricedSum.Total(tuple, PricedSum.Occurrences(value));
            shortage += Math.Max(0, low - count);
            excess += Math.Max(0, count - high);
        }

        return Cost.Multiply(weight, Math.Max(shortage, excess));
    }

    internal override void Decompose(Decomposer into)
    {
        List<Term> shortages = [],
            excesses = [];
        foreach (var (value, low, high) in bounds)
        {
            var occurrences = PricedSum.Terms(into, Variables, PricedSum.Occurrences(value));
            var count = into.NewVariable(occurrences.Length + 1);
            into.Exactly(0, [.. occurrences, Term.Times(-1, count)]);
            shortages.Add(into.Weigh(count, n => -Math.Max(0, low - n)));
            excesses.Add(into.Weigh(count, n => -Math.Max(0, n - high)));
        }

        var changes = into.NewVariable(1 - Math.Min(into.Range(shortages).Min, into.Range(excesses).Min));
        into.Add([changes], t => Cost.Multiply(weight, t[0]));
        into.AtLeast(0, [.. shortages, Term.Times(1, changes)]);
        into.AtLeast(0, [.. excesses, Term.Times(1, changes)]);
    }
}
