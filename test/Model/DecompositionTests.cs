using MucWcsp.Decomposition;
using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public class DecompositionTests
{
    private static readonly SolverOptions Edac = new() { Method = Method.Edac, Threads = 1 };

    /// <summary>With its variables pinned, the optimum of a function's pieces must be its formula's cost.</summary>
    [Fact]
    public void EachDecompositionEqualsItsFormula()
    {
        for (var seed = 0; seed < 8 * RandomKeywords.Families; seed++)
        {
            var network = Scratch.Parse(RandomKeywords.Wcsp(seed));
            var random = new Random(seed);
            for (var sample = 0; sample < 12; sample++)
                AssertPinned(network, Array.ConvertAll(network.Sizes, random.Next));
        }
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Complete)]
    [InlineData(Method.HittingSet)]
    [InlineData(Method.Edac)]
    public void CompleteMethodsSolveEveryKeyword(Method method)
    {
        for (var seed = 0; seed < 6 * RandomKeywords.Families; seed++)
            Enumeration.AssertSolves(Scratch.Parse(RandomKeywords.Wcsp(seed)), new() { Method = method, Threads = 1 });
    }

    [Fact]
    public void AKnapsackWithTooManyPartialSumsIsAddedByColumns()
    {
        var random = new Random(1);
        var weights = Enumerable.Range(0, 44).Select(_ => random.NextInt64(1 << 28)).ToArray();
        var builder = new NetworkBuilder();
        var scope = Array.ConvertAll(weights, _ => builder.AddVariable(2));
        var planted = Array.ConvertAll(scope, _ => random.Next(2));
        var network = builder.Add(new Knapsack(scope, (i, a) => a * weights[i], weights.Where((_, i) => planted[i] == 1).Sum())).Build();
        Assert.InRange(Tabulator.TablesOnly(network, 1).Network.Functions.Sum(f => f.Table.Costs.Length), 1, 100_000);
        AssertPinned(network, planted);
        for (var sample = 0; sample < 6; sample++)
            AssertPinned(network, [.. planted.Select(a => random.Next(20) == 0 ? 1 - a : a)]);
    }

    [Fact]
    public void HugeIntervalsAreNotEnumerated()
    {
        var network = Scratch.Parse(
            "jobs 3 1000000000 3 1000\n-1000000000 -1000000000 -1000000000\n2 1 0 -1 >= 600000000 0\n2 2 1 -1 >= 400000005 10\n2 0 2 -1 disj 5 5 7\n"
        );
        Assert.InRange(Tabulator.Of(network, 1000).Network.Functions.Sum(f => f.Table.Costs.Length), 1, 20_000);
        foreach (var method in new[] { Method.Auto, Method.Complete })
            Enumeration.AssertSolves(network, new() { Method = method }, 6);
    }

    [Fact]
    public void ALongSparseTableKeepsItsCosts()
    {
        var random = new Random(2);
        var builder = new NetworkBuilder();
        var scope = Enumerable.Range(0, 80).Select(_ => builder.AddVariable(2)).ToArray();
        var rows = Enumerable
            .Range(0, 6)
            .Select(row => (Tuple: Array.ConvertAll(scope, x => x < 76 ? 0 : random.Next(2)), Cost: (long)row))
            .ToArray();
        var network = builder.AddSparseTable(scope, 3, rows).Build();
        foreach (var tuple in rows.Select(row => row.Tuple).Append(Array.ConvertAll(scope, _ => 1)))
            AssertPinned(network, tuple);
    }

    private static void AssertPinned(Network network, int[] assignment)
    {
        var pins = assignment.Select(
            (a, x) => new TableFunction([x], CostTable.FromSortedRows([network.Sizes[x]], [a], [0], Cost.Forbidden))
        );
        var pinned = new Network(network.Name, network.Variables, [.. network.Functions, .. pins], network.UpperBound, network.Units);
        var result = Solver.Solve(pinned, Edac);
        Assert.Equal((network.Name, Math.Min(network.UpperBound, network.Evaluate(assignment))), (network.Name, result.LowerBound));
    }
}
