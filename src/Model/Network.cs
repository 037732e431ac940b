using MucWcsp.Problems;

namespace MucWcsp;

/// <summary>An immutable weighted constraint network.</summary>
public sealed class Network
{
    internal Network(
        string name,
        IReadOnlyList<Variable> variables,
        IReadOnlyList<CostFunction> functions,
        long upperBound,
        CostUnits units
    )
    {
        (Name, Variables, Functions, UpperBound, Units) = (name, variables, functions, upperBound, units);
        (Sizes, HasNames) = variables is VariableList list
            ? (list.Sizes(), list.HasNames)
            : ([.. variables.Select(x => x.DomainSize)], variables.Any(x => x.HasName || x.ValueNames is not null));
    }

    /// <summary>The network's name.</summary>
    public string Name { get; }

    /// <summary>The variables, in the order of an assignment.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The cost functions, in the order given.</summary>
    public IReadOnlyList<CostFunction> Functions { get; }

    /// <summary>The bound k: a solution costs strictly less.</summary>
    public long UpperBound { get; }

    /// <summary>How costs map to the numbers in the network's file.</summary>
    public CostUnits Units { get; }

    /// <summary>The objective of a network from a .spot file or a CELAR folder; null for any other.</summary>
    public PlanObjective? Objective => Problem?.Objective;

    internal Problem? Problem { get; init; }

    internal Competition Competition { get; init; }

    internal int[] Sizes { get; }

    /// <summary>Whether any variable or value has a name.</summary>
    internal bool HasNames { get; }

    /// <summary>The cost of an assignment, or <see cref="Cost.Forbidden"/> when it reaches the upper bound.</summary>
    /// <exception cref="ArgumentException">The assignment does not give each variable a value of its domain.</exception>
    public long Evaluate(IReadOnlyList<int> assignment)
    {
        var values = Checked(assignment);
        long total = 0;
        foreach (var function in Functions)
            total = Cost.Add(total, function.CostIn(values));
        return Cost.Cap(total, UpperBound);
    }

    internal int[] Checked(IReadOnlyList<int> assignment)
    {
        ArgumentNullException.ThrowIfNull(assignment);
        var values = assignment as int[] ?? [.. assignment];
        if (values.Length != Sizes.Length)
            throw new ArgumentException($"Expected {Sizes.Length} values, found {values.Length}.", nameof(assignment));
        for (var x = 0; x < values.Length; x++)
        {
            if ((uint)values[x] >= (uint)Sizes[x])
                throw new ArgumentException($"The value {values[x]} is outside the domain of {Variables[x].Name}.", nameof(assignment));
        }

        return values;
    }
}
