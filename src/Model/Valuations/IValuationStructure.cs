namespace MucWcsp.Valuations;

/// <summary>
/// A fair valuation structure (Cooper and Schiex, 2004): totally ordered, higher is worse, and each difference has a maximum.
/// </summary>
internal interface IValuationStructure<T> : IComparer<T>
{
    T Bottom { get; }

    T Top { get; }

    /// <summary>a ⊕ b: commutative, associative and monotonic, with identity ⊥ and absorbing ⊤.</summary>
    T Combine(T a, T b);

    /// <summary>b ⊖ a, for a ≼ b: the worst valuation that combines with a to give b.</summary>
    T Difference(T b, T a);
}
