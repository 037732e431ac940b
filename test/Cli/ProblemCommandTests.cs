using System.Text.Json.Nodes;

namespace MucWcsp.Tests;

/// <summary>The commands on a .spot file and a CELAR folder.</summary>
public sealed class ProblemCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public ProblemCommandTests()
    {
        _scratch.Write("in/day.spot", "4\n7 50 1 1 451.15\n9 40 1 1 0\n3 30 1 13 902.3\n5 2 1 2 451.15\n2\n2 9 7 1 1\n1400\n");
        _scratch.Write("in/net/dom.txt", "1 4 10 20 30 40\n");
        _scratch.Write("in/net/var.txt", "4 1\n6 1\n8 1 30 1\n");
        _scratch.Write("in/net/ctr.txt", "4 6 D = 10 0\n6 8 C > 15 1\n");
        _scratch.Write("in/net/cst.txt", "a1 = 100\nb1 = 5\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("in/day.spot", "day weight optimal 80 80", "3=13 5=0 7=1 9=0")]
    [InlineData("in/day.spot --capacity 500", "day weight optimal 50 50", "3=0 5=0 7=1 9=0")]
    [InlineData("in/net/", "net interference optimal 0 0", "4=20 6=10 8=30")]
    [InlineData("in/net --objective order", "net order optimal 3 3", "4=20 6=10 8=30")]
    [InlineData("in/net --objective span", "net span optimal 30 30", "4=20 6=10 8=30")]
    public void SolveAnswersInTheProblemsOwnTerms(string arguments, string result, string plan)
    {
        var json = _scratch.Json(["solve", .. arguments.Split(' ')]);
        Assert.Equal(result, $"{json["instance"]} {json["objective"]} {json["status"]} {json["cost"]} {json["lowerBound"] ?? json["upperBound"]}");
        Assert.Equal(plan, string.Join(' ', json["namedAssignment"]!.AsObject().Select(pair => $"{pair.Key}={pair.Value}").Order()));
    }

    [Theory]
    [InlineData("in/day.spot", "weight maximize 80")]
    [InlineData("in/net --objective span", "span minimize 30")]
    public void InfoAndVerifyTakeThemToo(string arguments, string expected)
    {
        var instance = arguments.Split(' ');
        var info = _scratch.Json(["info", .. instance]);
        _scratch.Json(["solve", .. instance, "--method", "resolution", "--proof", "a.proof"]);
        Assert.Equal(expected, $"{info["objective"]} {info["sense"]} {_scratch.Json(["verify", .. instance, "a.proof"])["cost"]}");
    }

    [Needs("toulbar2", "sh")]
    public void ComparePosesTheSameProblemToEveryPeer()
    {
        _scratch.Write("peer.sh", "toulbar2 \"$1\" | sed -n 's/^Optimum: \\([0-9]*\\).*/optimal \\1 \\1/p' | grep . || echo feasible 72 0\n");
        string Compare(string options)
        {
            var child = _scratch.Run(["compare", "in", "--methods", "edac,toulbar2,exec:sh peer.sh", .. options.Split(' ')]);
            Assert.True(child.ExitCode == 0, child.Errors);
            var runs = JsonNode.Parse(File.ReadAllText(_scratch["comparison/results.json"]))!["runs"]!.AsArray();
            return string.Join(' ', runs.Select(run => $"{run!["instance"]}={run["cost"]}").Distinct());
        }

        // An older toulbar2 cannot read the recorder that a program gets, and the script then names the cost of the same plan.
        Assert.Equal("day=50 net=30", Compare("--capacity 500 --objective span"));
        Assert.Equal("day=50 net=3", Compare("--capacity 500 --objective order"));
    }
}
