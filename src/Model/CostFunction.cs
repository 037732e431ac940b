using MucWcsp.Decomposition;
using MucWcsp.Functions;

namespace MucWcsp;

/// <summary>A cost for each tuple of values of its scope: a table, or an arithmetic or global function.</summary>
public abstract class CostFunction
{
    private protected CostFunction(int[] scope) => Variables = scope;

    /// <summary>The indexes of the variables that the cost depends on.</summary>
    public IReadOnlyList<int> Scope => Variables;

    /// <summary>The function's name, where its file gives one.</summary>
    public string? Name { get; internal set; }

    internal int[] Variables { get; private set; }

    /// <summary>What was taken off each of the file's costs to make none negative; at most zero.</summary>
    internal long Offset { get; set; }

    /// <summary>The keyword and parameters that define a function that is no table.</summary>
    internal KeywordCall? Call { get; set; }

    /// <summary>The cost of a tuple that has one value for each variable of the scope, by the function's own formula.</summary>
    public abstract long CostOf(ReadOnlySpan<int> tuple);

    /// <summary>The same function on other variables with the same domains.</summary>
    internal CostFunction On(int[] scope)
    {
        var copy = (CostFunction)MemberwiseClone();
        copy.Variables = scope;
        return copy;
    }

    internal long CostIn(ReadOnlySpan<int> assignment)
    {
        var tuple = Variables.Length <= 64 ? stackalloc int[Variables.Length] : new int[Variables.Length];
        for (var i = 0; i < tuple.Length; i++)
            tuple[i] = assignment[Variables[i]];
        return CostOf(tuple);
    }

    /// <summary>
    /// Restates the function as small pieces whose least sum, over the auxiliary variables, is its cost. Layers
    /// and their hard constraints are taken from the pieces, so the function itself is never tabulated.
    /// </summary>
    internal abstract void Decompose(Decomposer into);
}
