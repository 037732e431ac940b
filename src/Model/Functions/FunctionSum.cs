using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>The sum of functions on parts of one scope.</summary>
internal sealed class FunctionSum(int[] scope, CostFunction[] parts) : CostFunction(scope)
{
    private readonly Dictionary<int, int> _positions = scope.Index().ToDictionary(x => x.Item, x => x.Index);

    public IReadOnlyList<CostFunction> Parts => parts;

    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        var values = tuple.ToArray();
        return Cost.Sum(parts.Select(part => part.CostOf(Array.ConvertAll(part.Variables, x => values[_positions[x]]))));
    }

    internal override void Decompose(Decomposer into)
    {
        foreach (var part in parts)
            part.Decompose(into);
    }
}
