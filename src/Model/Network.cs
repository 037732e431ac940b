using MucWcsp.Functions;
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

    /// <summary>The imposed values. Their functions are the last ones, in the same order.</summary>
    internal (int Variable, int Value)[] Fixes { get; private init; } = [];

    internal int FirstFix => Functions.Count - Fixes.Length;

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

    /// <summary>The network with one more function, which forbids all other values of a variable. This one stays as it is.</summary>
    public Network Fix(int variable, int value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)variable, (uint)Sizes.Length, nameof(variable));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)value, (uint)Sizes[variable], nameof(value));
        return WithFixes([(variable, value)]);
    }

    /// <summary>The network with one more function, which imposes a value by name. This one stays as it is.</summary>
    /// <exception cref="ArgumentException">There is no such variable or value. The message suggests the nearest.</exception>
    public Network Fix(string variable, string value)
    {
        ArgumentNullException.ThrowIfNull(variable);
        ArgumentNullException.ThrowIfNull(value);
        return WithFixes([NameLookup.Find(this, variable, value)]);
    }

    internal Network WithFixes((int Variable, int Value)[] more)
    {
        CostFunction Function((int Variable, int Value) fix)
        {
            var function = FixedValue.Of(Variables[fix.Variable], fix.Value);
            function.Name = $"the fix {Variables[fix.Variable].Name}={Variables[fix.Variable].ValueName(fix.Value)}";
            return function;
        }

        return new(Name, Variables, [.. Functions, .. more.Select(Function)], UpperBound, Units)
        {
            Problem = Problem,
            Competition = Competition,
            Fixes = [.. Fixes, .. more],
        };
    }

    /// <summary>A plain network with more functions.</summary>
    internal Network With(IEnumerable<CostFunction> more) => new(Name, Variables, [.. Functions, .. more], UpperBound, Units);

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
