namespace MucWcsp.Tests;

public class ReplanCommandTests
{
    private static readonly string Day = Paths.Data("day.spot");

    [Fact]
    public void AReplanSaysWhatBrokeAndWhatChanged()
    {
        using var scratch = new Scratch();
        var plan = scratch.Write("plan.csv", "photograph,camera\n14,0\n999,1\n");
        var run = scratch.Run("solve", Day, "--start", plan, "--fix", "14=13");
        Assert.Contains("breaks the fix 14=13", run.Errors);
        Assert.Contains("found '999'; the row is left out", run.Errors);
        Assert.Contains("1 of 40 photographs: 14 from 0 to 13", run.Output);
        Assert.Contains("did you mean '40'?", scratch.Run("solve", Day, "--fix", "41=1").Errors);
        var blame = scratch.Json("explain", Day, "--fix", "14=13", "--fix", "1=0", "--fix", "14=0");
        Assert.Equal("""["14=13","14=0"]""", blame["fixes"]!.ToJsonString());
    }

    [Fact]
    public void AListIsInTheFilesUnits()
    {
        using var scratch = new Scratch();
        var json = scratch.Json("solve", scratch.Write("a.opb", "max: 2 x1 -1 x2;"), "--solutions", "all");
        Assert.Equal([2, 1, 0, -1], json["solutions"]!.AsArray().Select(solution => (int)solution!["cost"]!));
        Assert.True((bool)json["orderProved"]! && (bool)json["complete"]!);
    }

    [Theory]
    [InlineData("a.wcnf", "h 1 2 0\n3 -1 0\n2 -2 0\n", 30, "o 2\ns OPTIMUM FOUND\nv 01\n")]
    [InlineData("a.wcnf", "h 1 0\nh -1 0\n", 20, "s UNSATISFIABLE\n")]
    [InlineData("a.opb", "1 x1 -1 x2 >= 1;", 10, "s SATISFIABLE\nv x1 -x2\n")]
    [InlineData("a.opb", "min: 99999999999999999999 x1;", 2, "s UNSUPPORTED\n")]
    public void CompetitionsGetTheirLines(string name, string text, int code, string ending)
    {
        using var scratch = new Scratch();
        var run = scratch.Run("solve", scratch.Write(name, text), "--competition");
        Assert.Equal(code, run.ExitCode);
        Assert.Matches($@"\A(o \d+\n)*{ending}\z", run.Output.TrimEnd() + "\n");
    }

    [Needs("signals")]
    public void SigtermGetsACompetitionTheBestSolution()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        var text = string.Concat(
            Enumerable
                .Range(0, 4000)
                .Select(_ =>
                    $"1 {string.Join(' ', RandomNetworks.Scope(random, 300, 3).Select(x => random.Next(2) == 0 ? x + 1 : -x - 1))} 0\n"
                )
        );
        using var process = scratch.Start("solve", scratch.Write("a.wcnf", text), "--competition", "--threads", "1", "--time-limit", "200");
        var first = process.StandardOutput.ReadLine();
        scratch.Execute("kill", "-TERM", $"{process.Id}");
        var lines = $"{first}\n{Scratch.Finish(process)}".TrimEnd().Split('\n');
        Assert.Equal((10, "s SATISFIABLE"), (process.ExitCode, lines[^2]));
        Assert.Equal($"o {Scratch.Parse(text, "a.wcnf").Evaluate([.. lines[^1][2..].Select(digit => digit - '0')])}", lines[^3]);
    }
}
