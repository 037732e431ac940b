using System.Text;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Tests;

public sealed class Toulbar2Tests : IDisposable
{
    private static readonly string Figure3 = File.ReadAllText(Paths.Data("figure3.wcsp"));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", "No solution in 3 backtracks and 6 nodes", "infeasible  ")]
    [InlineData("", "No solution found by initial propagation!", "infeasible  ")]
    [InlineData("-bt=3", "No solution found in 3 backtracks and 6 nodes", "unknown  ")]
    [InlineData("-ub=5", "No solution in 0 backtracks and 0 nodes", "unknown  ")]
    [InlineData("-x=,0=1", "No solution found by initial propagation!", "unknown  ")]
    [InlineData("", "New solution: 10 (0 backtracks)| 0 1 7 7|Optimum: 10 in 0 backtracks", "optimal 10 10")]
    [InlineData("", "New solution: 12 (0 backtracks)| 0 1 7 7|Optimality gap: [4, 12] 66 %", "feasible 10 4")]
    [InlineData("", "New solution: 12 (0 backtracks)| 0 1 7 7|Optimum: 12 in 0 backtracks", "failed  ")]
    [InlineData("", "New solution: 9 (0 backtracks)| 0 1 7 7", "failed  ")]
    [InlineData("", "New solution: 12 (0 backtracks)| 0 1", "failed  ")]
    [InlineData("-agap=5", "New solution: 10 (0 backtracks)| 0 1|Optimality gap: [10, 10] 0 %", "feasible 10 ")]
    [InlineData("-a", "1 solution(10):  0 1|Optimality gap: [1000, 1000] 0 %", "feasible 10 ")]
    [InlineData("-B=2", "--- Solving cluster subtree 0 ...|New solution: 0 (0 backtracks)|0:0 1:0 ", "unknown  ")]
    public void ItsLinesAreReadForWhatTheyProve(string option, string lines, string expected)
    {
        var child = new ChildProcess(0, [.. lines.Split('|').Select(line => (0.0, line))], "", 0, false, 0);
        Assert.Equal(expected, Summary(new Toulbar2Output(new(Scratch.Parse(Figure3), "", true), [option]).Read(child)));
    }

    [Needs("toulbar2")]
    public void ItGetsTextThatItReadsAsWeDo()
    {
        (string Name, string Text, string Cost)[] files =
        [
            ("plain.wcsp", Figure3, "10"),
            ("comment.wcsp", "# made by hand\n" + Figure3, "10"),
            ("inner.wcsp", "a 1 2 1 9\n2 # sizes\n1 0 UB 1\n1 3\n", "3"),
            ("small-header.wcsp", "a 1 1 1 9\n3\n1 0 5 1\n2 3\n", "3"),
            ("twice.wcsp", "a 1 2 1 9\n2\n1 0 8 2\n1 5\n1 3\n", "3"),
            ("hard.wcnf", "c no header\nh 1 2 0\n3 -1 0\n4 -2 0\n", "3"),
            ("satlib.cnf", "c\np cnf 1 2\n1 0\n-1 0\n%\n0\n", "1"),
            ("nameless", "p wcnf 1 2 9\n2 1 0\n3 -1 0\n", "2"),
            ("note.cfn", "// a note\n{{p >-9.0} {\"a b\" [\"1 x\" y]} {f {[0] [-1.5 -2.5]}}}", "-1.5"),
            ("lower.uai", "markov 1 2 1 1 0 2 0.5 2", "-0.6931472"),
        ];
        foreach (var (name, text, cost) in files)
        {
            foreach (var encoding in new[] { new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode })
            {
                File.WriteAllText(_scratch[name], text, encoding);
                Assert.Equal((name, $"optimal {cost} {cost}"), (name, Summary(Run(_scratch[name]))));
            }
        }
    }

    [Fact]
    public void PlainTextIsHandedOverAsItIs()
    {
        foreach (var file in new[] { _scratch.Write("a.wcsp", Figure3), _scratch.Write("a.wcnf", "c note\np wcnf 1 1 9\n2 -1 0\n") })
            Assert.Equal(file, Toulbar2Input.Prepare(file, new(), file, CancellationToken.None).Path);
    }

    [Needs("toulbar2")]
    public void OnlyACompleteSearchShowsInfeasibility()
    {
        var edges = from x in Enumerable.Range(0, 6) from y in Enumerable.Range(0, x) select $"2 {y} {x} 0 3\n0 0 1\n1 1 1\n2 2 1\n";
        var clique = _scratch.Write("a.wcsp", $"a 6 3 15 1\n3 3 3 3 3 3\n{string.Concat(edges)}");
        Assert.Equal("infeasible", Run(clique).Status);
        Assert.Equal("infeasible", Run(_scratch.Write("b.wcsp", "a 1 2 1 5\n2\n1 0 5 0\n")).Status);
        Assert.Equal("unknown", Run(clique, "-nopre -bt=0").Status);
        Assert.Equal("unknown", Run(Paths.Data("figure3.wcsp"), "-ub=10").Status);
    }

    [Needs("toulbar2", "shared")]
    public void AuxiliaryVariablesAndSubtreesDoNotFailARun()
    {
        foreach (var options in new[] { "", "-B=1 -O=-3", "-B=2 -O=-3", "-B=3 -O=-3", "-s=3 -v=-1" })
        {
            foreach (var (file, cost) in new[] { ("example", 27), ("wamong_lin", 0), ("wregular", 0) })
                Assert.Equal($"optimal {cost} {cost}", Summary(Run(Paths.Shared($"instances/reference/{file}.wcsp"), options)));
        }
    }

    private static string Summary(RunResult result) => FormattableString.Invariant($"{result.Status} {result.Cost} {result.Bound}");

    private static RunResult Run(string path, string options = "") =>
        JobRunner.Run(new Job("a", path, new("a", Instances.Content(path), $"toulbar2 {options}", 0, 60, 1)), CancellationToken.None);
}
