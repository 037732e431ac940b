using System.Globalization;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

public class PublicDataTests
{
    [Needs("shared")]
    public void EveryKeywordCaseHasItsListedCostsAndIsSolved()
    {
        var files = Directory.GetFiles(Paths.Shared("keywords"), "*.wcsp").Order().ToList();
        Assert.NotEmpty(files);
        foreach (var (seed, file) in files.Index())
        {
            var network = NetworkFile.Load(file);
            var listed = File.ReadLines(Path.ChangeExtension(file, "costs"))
                .Select(line => line.Split(' '))
                .ToDictionary(row => string.Join(' ', row[..^1]), row => long.Parse(row[^1], CultureInfo.InvariantCulture));
            Assert.All(Enumeration.Tuples(network.Sizes), t =>
                Assert.Equal((file, listed.GetValueOrDefault(string.Join(' ', t), Cost.Forbidden)), (file, network.Evaluate(t)))
            );

            var random = new Random(seed);
            var unaries = network.Sizes.Select((size, x) => new TableFunction([x], CostTable.Tabulate([size], _ => random.Next(12))));
            var tilted = new Network(
                network.Name,
                network.Variables,
                [.. network.Functions, .. unaries],
                network.UpperBound,
                network.Units
            );
            var optimum = Enumeration.Optimum(tilted);
            foreach (var method in new[] { Method.Auto, Method.Complete, Method.Edac, Method.Resolution })
                Enumeration.AssertSolves(tilted, new() { Method = method, Threads = 1 }, optimum);
            var greedy = Solver.Solve(tilted, new() { Method = Method.Gmr });
            Enumeration.AssertSound(tilted, greedy, optimum);
            Assert.Equal(optimum is null, greedy.Cost is null);
        }
    }

    [Needs("shared")]
    public void TheDefaultMethodProvesTheReferenceOptima()
    {
        foreach (var row in File.ReadLines(Paths.Shared("instances/reference/expected.tsv")).Skip(1).Select(line => line.Split('\t')))
        {
            var network = NetworkFile.Load(Paths.Shared($"instances/reference/{row[0]}"));
            var (result, expected) = (Solver.Solve(network), decimal.Parse(row[1], CultureInfo.InvariantCulture));
            Assert.Equal(
                (row[0], SolveStatus.Optimal, expected),
                (row[0], result.Status, Math.Round(network.Units.ToFileUnits(result.Cost ?? 0), expected.Scale))
            );
        }
    }

    [Needs("shared")]
    public void RealInstancesAreProved()
    {
        (string File, Method Method, long Optimum)[] cases =
        [
            ("spot5/spot5-8", Method.Resolution, 2),
            ("spot5/spot5-54", Method.Complete, 37),
            ("spot5/spot5-29", Method.HittingSet, 8059),
            ("spot5/spot5-505", Method.Auto, 21253),
            ("celar/celar6-sub0", Method.Complete, 159),
            ("celar/celar6-sub0-unmerged", Method.Edac, 159),
            ("celar/celar6-sub1", Method.Edac, 2669),
            ("celar/graph05", Method.Auto, 221),
        ];
        foreach (var (file, method, optimum) in cases)
            Enumeration.AssertSolves(NetworkFile.Load(Paths.Shared($"instances/{file}.wcsp.xz")), new() { Method = method }, optimum);
    }

    [Needs("shared", "python3")]
    public void TheIndependentCheckAgreesWithGmr()
    {
        using var scratch = new Scratch();
        var file = Paths.Shared("instances/spot5/spot5-404.wcsp.xz");
        var result = Solver.Solve(NetworkFile.Load(file), new() { Method = Method.Gmr });
        Assert.Equal(
            $"{result.Cost}",
            scratch.Execute(["python3", Paths.Shared("tools/wcsp_cost.py"), file, .. result.Assignment!.Select(value => $"{value}")]).Output
        );
    }
}
