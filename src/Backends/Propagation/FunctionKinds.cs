namespace MucWcsp.Backends.Propagation;

/// <summary>The kinds of function that have a propagator. A function goes to the first that takes it.</summary>
internal static class FunctionKinds
{
    public static IReadOnlyList<FunctionKind> All { get; } = [KnapsackKind.Compile, SmallTable.Compile, DenseTable.Compile, Trie.Compile];
}
