using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Inference;

/// <summary>The signed Max-SAT resolution rule (Ansótegui, Bonet, Levy and Manyà, 2007), on two clauses of one layout.</summary>
internal static class ResolutionRule
{
    /// <summary>Whether saturation needs the rule: neither sign of x holds the other, and the rests can be false together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Applies(SignLayout layout, int x, ulong[] first, ulong[] second)
    {
        var (starts, full) = (layout.Starts, layout.Full);
        ulong onlyFirst = 0,
            onlySecond = 0;
        for (var word = starts[x]; word < starts[x + 1]; word++)
            (onlyFirst, onlySecond) = (onlyFirst | (first[word] & ~second[word]), onlySecond | (second[word] & ~first[word]));
        if (onlyFirst == 0 || onlySecond == 0)
            return false;
        for (var i = 0; i < starts.Length - 1; i++)
        {
            var isTautology = i != x;
            for (var word = starts[i]; word < starts[i + 1]; word++)
                isTautology &= (first[word] | second[word]) == full[word];
            if (isTautology)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Takes the lesser weight off both premises, and returns the conclusions that are no tautologies, each at that weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<SignedClause> Apply(int x, SignedClause first, SignedClause second, Weights weights)
    {
        var (layout, weight) = (first.Layout, Math.Min(first.Weight, second.Weight));
        List<SignedClause> conclusions = [];
        ulong[] union = [.. first.Signs];
        for (var word = 0; word < union.Length; word++)
            union[word] |= second.Signs[word];
        ulong[] resolvent = [.. union];
        for (var word = layout.Starts[x]; word < layout.Starts[x + 1]; word++)
            resolvent[word] = first.Signs[word] & second.Signs[word];
        Conclude(resolvent, x);

        // What a hard premise that stays implies anyway is left out.
        var (firstStays, secondStays) = (weights.Outlives(first.Weight, weight), weights.Outlives(second.Weight, weight));
        if (!firstStays && !secondStays)
            Conclude(union, x);
        if (!firstStays)
            Compensate(first, second);
        if (!secondStays)
            Compensate(second, first);
        (first.Weight, second.Weight) = (weights.Use(first.Weight, weight), weights.Use(second.Weight, weight));
        return conclusions;

        void Conclude(ulong[] signs, int changed)
        {
            var words = layout.WordsOf(changed);
            if (!signs.AsSpan(words).SequenceEqual(layout.Full.AsSpan(words)))
                conclusions.Add(new SignedClause(layout, signs, weight));
        }

        // S:x ∨ A ∨ b₁ ∨ … ∨ bᵢ₋₁ ∨ ¬bᵢ, for each literal bᵢ of the other premise.
        void Compensate(SignedClause own, SignedClause other)
        {
            ulong[] prefix = [.. own.Signs];
            for (var i = 0; i < layout.Variables.Length; i++)
            {
                if (i == x || !other.Has(i))
                    continue;
                ulong[] signs = [.. prefix];
                for (var word = layout.Starts[i]; word < layout.Starts[i + 1]; word++)
                    (signs[word], prefix[word]) = (
                        signs[word] | (layout.Full[word] & ~other.Signs[word]),
                        prefix[word] | other.Signs[word]
                    );
                Conclude(signs, i);
            }
        }
    }
}
