namespace MucWcsp.Backends;

/// <summary>A lower bound above the cost of a checked solution, which only a bug can cause.</summary>
internal sealed class ContradictionException(long bound, string prover, long cost, string finder)
    : InvalidOperationException(
        $"the engines contradict each other: {prover} gave the lower bound {bound}, but {finder} found a solution of cost {cost}"
    );
