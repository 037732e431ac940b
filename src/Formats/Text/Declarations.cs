namespace MucWcsp.Text;

/// <summary>The checks on variables and scopes that every format shares. Each takes the way to report a fault.</summary>
internal sealed class Declarations(NetworkBuilder builder, Func<string, InputException> error)
{
    private long _values;

    public IReadOnlyList<Variable> Variables => builder.Variables;

    /// <summary>A negative size declares an interval.</summary>
    public void AddVariable(string? name, long size, string[]? valueNames = null)
    {
        if (size is 0 or > Limits.DomainSize or < -Limits.IntervalSize)
            throw error(
                $"expected a domain size (1 to the limit of {Limits.DomainSize}, or down to -{Limits.IntervalSize} for an interval), found '{size}'"
            );
        if (Variables.Count == Limits.Variables)
            throw error($"there are more variables than the limit of {Limits.Variables}");
        if ((_values += Math.Max(size, 0)) > Limits.Values)
            throw error($"the domains hold more values than the limit of {Limits.Values}");
        builder.Add(name, (int)Math.Abs(size), valueNames, isInterval: size < 0);
    }

    public int[] Scope(List<int> variables)
    {
        HashSet<int>? seen = variables.Count > 8 ? [] : null;
        for (var i = 0; i < variables.Count; i++)
            if (seen?.Add(variables[i]) is false || (seen is null && variables.IndexOf(variables[i]) < i))
                throw error($"expected distinct variables in a scope, found {Variables[variables[i]].Name} twice");
        return [.. variables];
    }

    /// <summary>The domain sizes of a function that looks at values one by one.</summary>
    public int[] Sizes(int[] scope)
    {
        var sizes = new int[scope.Length];
        for (var i = 0; i < sizes.Length; i++)
        {
            if ((sizes[i] = Variables[scope[i]].DomainSize) > Limits.DomainSize)
                throw error(
                    $"only arithmetic functions take {Variables[scope[i]].Name}, whose interval is over the limit of {Limits.DomainSize} values"
                );
        }

        return sizes;
    }
}
