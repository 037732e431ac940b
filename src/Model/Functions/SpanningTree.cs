using MucWcsp.Decomposition;

namespace MucWcsp.Functions;

/// <summary>Each variable gives the position of its parent, and together they form one tree whose root is its own parent.</summary>
internal sealed class SpanningTree(int[] scope) : CostFunction(scope)
{
    public override long CostOf(ReadOnlySpan<int> tuple)
    {
        var roots = 0;
        var visitedFrom = new int[tuple.Length];
        for (var first = 0; first < tuple.Length; first++)
        {
            var node = first;
            for (; visitedFrom[node] == 0; node = tuple[node])
            {
                if (tuple[node] >= tuple.Length)
                    return Cost.Forbidden;
                visitedFrom[node] = first + 1;
            }

            if (visitedFrom[node] != first + 1)
                continue;
            if (tuple[node] != node)
                return Cost.Forbidden;
            roots++;
        }

        return roots == 1 ? 0 : Cost.Forbidden;
    }

    /// <summary>There is one root, and every other node is deeper than its parent.</summary>
    internal override void Decompose(Decomposer into)
    {
        var n = Variables.Length;
        into.Exactly(1, [.. Variables.Select((x, i) => into.When(x, i))]);
        var depths = Array.ConvertAll(Variables, _ => into.NewVariable(n));
        foreach (var (i, x) in Variables.Index())
        {
            if (into.Sizes[x] > n)
                into.Add([x], t => t[0] < n ? 0 : Cost.Forbidden);
            for (var parent = 0; parent < Math.Min(n, into.Sizes[x]); parent++)
                if (parent != i)
                    into.AtLeast(1 - n, into.When(x, parent, -n), Term.Times(1, depths[i]), Term.Times(-1, depths[parent]));
        }
    }
}
