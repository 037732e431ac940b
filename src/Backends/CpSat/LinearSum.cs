namespace MucWcsp.Backends.CpSat;

/// <summary>A constant plus a weighted sum of CP-SAT variables.</summary>
internal sealed class LinearSum
{
    public Dictionary<int, long> Terms { get; } = [];

    public long Constant { get; set; }

    /// <summary>Adds a weight on a variable or on a negated Boolean.</summary>
    public LinearSum Add(int literal, long weight)
    {
        if (literal < 0)
            (Constant, literal, weight) = (Constant + weight, ~literal, -weight);
        if (weight != 0)
            Terms[literal] = Terms.GetValueOrDefault(literal) + weight;
        return this;
    }

    public LinearSum Add(LinearSum other)
    {
        Constant += other.Constant;
        foreach (var (variable, weight) in other.Terms)
            Add(variable, weight);
        return this;
    }
}
