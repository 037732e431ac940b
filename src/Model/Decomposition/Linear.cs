namespace MucWcsp.Decomposition;

/// <summary>A variable's share of a sum: a weight for each value, or else a coefficient times the value.</summary>
internal readonly record struct Term(int Variable, long Coefficient, long[]? Weights)
{
    public static Term Times(long coefficient, int variable) => new(variable, coefficient, null);

    public static Term Weighted(int variable, long[] weights) => new(variable, 0, weights);

    public long Of(int value) => Weights is null ? Coefficient * value : Weights[value];

    public (long Min, long Max) Range(int size) =>
        Weights is null ? (Math.Min(0, Of(size - 1)), Math.Max(0, Of(size - 1))) : (Weights.Min(), Weights.Max());

    public Term Negated() => new(Variable, -Coefficient, Weights is null ? null : Array.ConvertAll(Weights, weight => -weight));
}

/// <summary>The hard constraint that a sum of terms is at least <paramref name="Bound"/>, or exactly that.</summary>
internal sealed record Linear(Term[] Terms, long Bound, bool IsEquality);
