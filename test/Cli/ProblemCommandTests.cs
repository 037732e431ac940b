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
        var bound = json["lowerBound"] ?? json["upperBound"];
        Assert.Equal(result, $"{json["instance"]} {json["objective"]} {json["status"]} {json["cost"]} {bound}");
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

    [Fact]
    public void APlannerGetsAPlanASummaryAndReasons()
    {
        var solved = _scratch.Run("solve", "in/day.spot", "--output", "plan.csv").Output;
        Assert.Matches(@"photographs: +2 of 4 taken\nby weight: +1 of 1 at weight 50, 0 of 1 at weight 40.*\n.*1353.45 of 1400", solved);
        Assert.Equal("photograph,camera\n7,1\n9,0\n3,13\n5,0\n", File.ReadAllText(_scratch["plan.csv"]));
        Assert.Equal(
            """
            day: the plan takes 2 of 4 photographs, of weight 80.
            Photograph 9 (weight 40) is left out.
              It conflicts with photographs that are taken, whatever the cameras.
              To take it, this one must go: 7 (weight 50).
            Photograph 5 (weight 2) is left out.
              The recorder has no room: it needs 451.15, and 46.55 is free.
              To take it, at least one of these must go: 3 (weight 30), 7 (weight 50).
            """,
            _scratch.Run("explain", "in/day.spot", "--solution", "plan.csv").Output.Replace("\n\n", "\n")
        );
        var overloaded = _scratch.Run("check", "in/day.spot", "plan.csv", "--capacity", "1000");
        Assert.Equal(3, overloaded.ExitCode);
        Assert.Contains("forbidden by the recorder's capacity of 1000", overloaded.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void CheckAndExplainNameLinks()
    {
        _scratch.Write("plan.csv", "frequency;link\n10;4\n20;6\n10;8\n");
        Assert.Equal(
            """{"frequenciesUsed":2,"smallestFrequency":10,"span":20,"constraintsBroken":1,"brokenByPriority":[{"priority":1,"""
                + """
                "broken":1,"of":1}],"linksMoved":1,"movedByMobility":[{"mobility":1,"moved":1,"of":1}]}
                """,
            _scratch.Json("check", "in/net", "plan.csv")["summary"]!.ToJsonString()
        );
        Assert.Contains(
            "Broken, for 100: links 6 and 8 more than 15 apart (priority 1). They are on 20 and 10.\n  That can be avoided",
            _scratch.Run("explain", "in/net", "--solution", "plan.csv").Output
        );
        Assert.Contains(
            "Frequency 30, the largest, serves link 8.\n  The span cannot be lower, unless this constraint on link 8 is broken",
            _scratch.Run("explain", "in/net", "--objective", "span").Output
        );
    }

    [Theory]
    [InlineData("day.spot", "spot --variables 40")]
    [InlineData("links", "celar --variables 24")]
    [InlineData("band", "celar --variables 30 --values 24 --objective order")]
    public void TheSamplesAreWhatGenerateMakes(string name, string arguments)
    {
        static IEnumerable<string> Texts(string path) =>
            (Directory.Exists(path) ? Directory.GetFiles(path) : [path]).Order().Select(File.ReadAllText);
        _scratch.Run(["generate", .. arguments.Split(' '), "--seed", "1", "--output", name]);
        Assert.Equal(Texts(Paths.Data(name)), Texts(_scratch[name]));
        Assert.NotNull(NetworkFile.Load(_scratch[name]).Objective);
    }

    [Needs("toulbar2", "sh")]
    public void ComparePosesTheSameProblemToEveryPeer()
    {
        _scratch.Write("peer.sh", "toulbar2 \"$1\" | awk '/^Optimum/ { print \"optimal\", $2, $2 }' | grep . || echo feasible 72 0\n");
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
