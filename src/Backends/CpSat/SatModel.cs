using Google.OrTools.Sat;

namespace MucWcsp.Backends.CpSat;

/// <summary>
/// A CP-SAT model under construction, with one Boolean for each value of the variables that it uses. The negation of literal l is
/// ~l.
/// </summary>
internal sealed class SatModel(IReadOnlyList<int> sizes)
{
    private readonly Dictionary<int, int[]> _takes = [];
    private readonly Dictionary<int, int> _integers = [];

    public CpModelProto Proto { get; } = new();

    public IReadOnlyList<int> Sizes => sizes;

    public int NewBoolean() => NewInteger(0, 1);

    public int NewInteger(long min, long max)
    {
        Proto.Variables.Add(new IntegerVariableProto { Domain = { min, max } });
        return Proto.Variables.Count - 1;
    }

    /// <summary>The literal of each value of a variable.</summary>
    public int[] Takes(int x)
    {
        if (_takes.TryGetValue(x, out var takes))
            return takes;
        if (sizes[x] == 2)
        {
            var second = NewBoolean();
            return _takes[x] = [~second, second];
        }

        takes = _takes[x] = [.. Enumerable.Range(0, sizes[x]).Select(_ => NewBoolean())];
        Proto.Constraints.Add(new ConstraintProto { ExactlyOne = new() { Literals = { takes } } });
        return takes;
    }

    public bool IsEnumerated(int x) => _takes.ContainsKey(x);

    /// <summary>A variable as an integer. Call <see cref="LinkIntegers"/> once the model is complete.</summary>
    public int Integer(int x) => _integers.TryGetValue(x, out var integer) ? integer : _integers[x] = NewInteger(0, sizes[x] - 1);

    public void LinkIntegers()
    {
        foreach (var (x, integer) in _integers.Where(entry => _takes.ContainsKey(entry.Key)))
            foreach (var (a, takes) in _takes[x].Index())
                Require(new LinearSum().Add(integer, 1), a, a, takes);
    }

    public void Clause(params IEnumerable<int> literals) =>
        Proto.Constraints.Add(new ConstraintProto { BoolOr = new() { Literals = { literals } } });

    public void AtMostOne(IEnumerable<int> literals) =>
        Proto.Constraints.Add(new ConstraintProto { AtMostOne = new() { Literals = { literals } } });

    /// <summary>The sum lies in a range when all of <paramref name="conditions"/> hold.</summary>
    public void Require(LinearSum sum, long min, long max, params int[] conditions) =>
        Proto.Constraints.Add(
            new ConstraintProto
            {
                EnforcementLiteral = { conditions },
                Linear = new()
                {
                    Vars = { sum.Terms.Keys },
                    Coeffs = { sum.Terms.Values },
                    Domain = { min == long.MinValue ? min : min - sum.Constant, max == long.MaxValue ? max : max - sum.Constant },
                },
            }
        );

    /// <summary>The objective leaves out the sum's constant, since CP-SAT would keep that as a double.</summary>
    public void Minimize(LinearSum sum, long? atMost = null)
    {
        if (sum.Terms.Count == 0)
        {
            if (sum.Constant > atMost)
                Clause();
            return;
        }

        Proto.Objective = new() { Vars = { sum.Terms.Keys }, Coeffs = { sum.Terms.Values } };
        if (atMost is { } most)
            Proto.Objective.Domain.Add([-2 * Trust.LargestObjective, most - sum.Constant]);
    }

    public void Hint(int[]? assignment)
    {
        if (assignment is null)
            return;
        Proto.SolutionHint = new();
        foreach (var (x, takes) in _takes.Where(entry => entry.Key < assignment.Length))
        {
            foreach (var (a, literal) in takes.Index().Where(value => value.Item >= 0))
            {
                Proto.SolutionHint.Vars.Add(literal);
                Proto.SolutionHint.Values.Add(assignment[x] == a ? 1 : 0);
            }
        }
    }

    /// <summary>The assignment in a solution. Variables outside the model keep their values in <paramref name="defaults"/>.</summary>
    public int[] Read(IList<long> solution, int[] defaults)
    {
        int[] values = [.. defaults];
        foreach (var (x, takes) in _takes)
            values[x] = Array.FindIndex(takes, literal => literal >= 0 ? solution[literal] == 1 : solution[~literal] == 0);
        foreach (var (x, integer) in _integers)
            values[x] = (int)solution[integer];
        return values;
    }
}
