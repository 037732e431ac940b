using System.Text.Json.Nodes;

namespace MucWcsp.Tests;

public sealed class CommandTests : IDisposable
{
    private static readonly string Figure3 = Paths.Data("figure3.wcsp");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void SolveWritesItsJsonAndASolutionThatCheckAccepts()
    {
        var json = _scratch.Json("solve", Figure3, "--output", "a.sol");
        Assert.Equal(
            ["instance", "method", "status", "cost", "lowerBound", "assignment", "seconds", "trace", "statistics"],
            json.AsObject().Select(field => field.Key)
        );
        Assert.Equal(
            "figure3 auto optimal 10 10",
            $"{json["instance"]} {json["method"]} {json["status"]} {json["cost"]} {json["lowerBound"]}"
        );
        Assert.All(json["trace"]!.AsArray(), step => Assert.NotEmpty((string)step!["engine"]!));
        Assert.Equal("0 1\n", File.ReadAllText(_scratch["a.sol"]));
        Assert.Equal(10, (int)_scratch.Json("check", Figure3, "a.sol")["cost"]!);
        Assert.Equal(
            3,
            _scratch.Run("check", _scratch.Write("tight.wcsp", File.ReadAllText(Figure3).Replace("1000", "10")), "a.sol").ExitCode
        );
    }

    [Theory]
    [InlineData("solve missing.wcsp", "missing.wcsp: no such file")]
    [InlineData("solve cut.wcsp", "cut.wcsp:2: expected")]
    [InlineData("solve a.wcsp --method best", "'best'")]
    [InlineData("solve a.wcsp --time-limit -1", "--time-limit")]
    [InlineData("solve a.wcsp --proof p --method gmr", "--method auto or edac or core or resolution")]
    [InlineData("solve a.wcsp --proof p --valuation max", "a proof needs the valuation sum")]
    [InlineData("solve a.wcsp --proof p --method edac --search dfs", "a proof needs the search hbfs")]
    [InlineData("solve a.wcsp --proof p --checkpoint c", "a proof cannot go on from a checkpoint")]
    [InlineData("solve a.wcsp --proof p --output p", "the same file")]
    [InlineData("solve a.wcsp --method gmr --valuation max", "auto or bnb")]
    [InlineData("solve a.wcsp --output nowhere/a.sol", "folder")]
    [InlineData("check a.wcsp bad.sol", "bad.sol:1: expected a value of x0")]
    [InlineData("convert a.wcsp a.uai", ".wcsp and .cfn")]
    [InlineData("generate maxcsp --variables 3 --constraints 4", "at most 3")]
    [InlineData("compare a.wcsp --methods gmr,fast", "'fast'")]
    public void BadUsageAndBadInputGiveOneMessageAndExitWithTwo(string arguments, string message)
    {
        File.Copy(Figure3, _scratch["a.wcsp"]);
        _scratch.Write("cut.wcsp", "a 2 2 1 9\n2");
        _scratch.Write("bad.sol", "a 1\n");
        var child = _scratch.Run(arguments.Split(' '));
        Assert.Equal((2, ""), (child.ExitCode, child.Output));
        Assert.Contains(message, child.Errors, StringComparison.Ordinal);
        Assert.Single(child.Errors.Trim().Split('\n'));
    }

    [Needs("signals")]
    public void ASignalPrintsTheBestResultAlsoFromInsideCpSat()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "100", "--constraints", "900", "--output", "hard.wcsp");
        foreach (var (signal, code) in new[] { ("-INT", 130), ("-TERM", 143) })
        {
            File.Delete(_scratch["a.sol"]);
            using var process = _scratch.Start(
                "solve",
                "hard.wcsp",
                "--method",
                "complete",
                "--backend",
                "cpsat-only",
                "--output",
                "a.sol",
                "--json"
            );
            Scratch.WaitUntil(() => File.Exists(_scratch["a.sol"]));
            Thread.Sleep(700);
            _scratch.Execute("kill", signal, $"{process.Id}");
            var json = JsonNode.Parse(Scratch.Finish(process))!;
            Assert.Equal((code, "feasible"), (process.ExitCode, (string)json["status"]!));
            Assert.Equal((int)json["cost"]!, (int)_scratch.Json("check", "hard.wcsp", "a.sol")["cost"]!);
        }
    }

    [Needs("signals")]
    public void AnInheritedIgnoredInterruptStaysIgnored()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "100", "--constraints", "900", "--output", "hard.wcsp");
        using var process = _scratch.StartCommand([
            "env",
            "--ignore-signal=INT",
            .. Scratch.Tool,
            .. "solve hard.wcsp --method edac --threads 1 --output a.sol".Split(' '),
        ]);
        Scratch.WaitUntil(() => File.Exists(_scratch["a.sol"]));

        // The first signal that is heard sets the exit code.
        _scratch.Execute("kill", "-INT", $"{process.Id}");
        _scratch.Execute("kill", "-TERM", $"{process.Id}");
        Assert.Contains("feasible", Scratch.Finish(process), StringComparison.Ordinal);
        Assert.Equal(143, process.ExitCode);
    }

    [Fact]
    public void ATimeLimitThatEndsTheReadingStillGivesAResult() =>
        Assert.Equal("unknown", (string)_scratch.Json("solve", Figure3, "--time-limit", "0")["status"]!);

    [Fact]
    public void AMaximisationShowsNamesAndAnUpperBound()
    {
        var json = _scratch.Json("solve", _scratch.Write("a.cfn", "{{p >0.0} {crop [rye oats]} {yield {[crop] [1.5 2.5]}}}"));
        Assert.Equal("2.5  2.5 oats", $"{json["cost"]} {json["lowerBound"]} {json["upperBound"]} {json["namedAssignment"]!["crop"]}");
    }

    [Fact]
    public void ExplainUsesTheFilesNames()
    {
        var file = _scratch.Write("a.cfn", "{{p <9} {x [a b] y [a b]} {wantA {[x] [0 9]} spare {[y] [0 1]} wantB {[x] [9 0]}}}");
        Assert.Equal(["wantA", "wantB"], _scratch.Json("explain", file)["conflict"]!.AsArray().Select(f => (string)f!["name"]!));
        Assert.Contains(
            "upper bound 9",
            _scratch.Run("explain", _scratch.Write("b.cfn", "{{p <9} {x 2} {f {[x] [5 6]} g {[x] [5 5]}}}")).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void VerifyConfirmsAProofAndExitsWithThreeForAnotherNetwork()
    {
        _scratch.Json("solve", Figure3, "--method", "resolution", "--proof", "a.proof");
        Assert.Equal(10, (int)_scratch.Json("verify", Figure3, "a.proof")["cost"]!);
        Assert.Equal(
            3,
            _scratch.Run("verify", _scratch.Write("b.wcsp", File.ReadAllText(Figure3).Replace("2 0 5", "2 0 6")), "a.proof").ExitCode
        );
    }

    [Theory]
    [InlineData("spot")]
    [InlineData("celar")]
    public void TheSamplesAreWhatGenerateMakes(string kind) =>
        Assert.Equal(File.ReadAllText(Paths.Data($"{kind}-like.wcsp")), _scratch.Run("generate", kind, "--seed", "1").Output + "\n");

    [Fact]
    public void HelpHasExamplesAndTheVersionIsPrinted()
    {
        Assert.Contains("mucwcsp solve data/", _scratch.Run("solve", "--help").Output, StringComparison.Ordinal);
        Assert.Matches(@"^\d+\.\d+\.\d+", _scratch.Run("--version").Output);
    }

    [Needs("sh")]
    public void CommandsWorkInAPipe() =>
        Assert.Matches(
            @"cost: +10\b",
            _scratch
                .Execute(["sh", "-c", "\"$@\" convert - - --to cfn <\"$0\" | \"$@\" solve -", Figure3, .. Scratch.Tool])
                .Output
        );

    [Fact]
    public void CpSatIsHeardWhileItRuns()
    {
        // Without its callbacks, a call could add only its last solution and its last bound.
        var pairs =
            from x in Enumerable.Range(1, 7)
            from y in Enumerable.Range(1, x - 1)
            select $"2 {x} {y} -1 disj {9001 * x} {9001 * y} UB\n";
        var starts = Enumerable.Range(1, 7).Select(x => $"2 {x} 0 -1 <= 0 UB\n");
        var tasks = $"tasks 8 1 28 99999999\n1{string.Concat(Enumerable.Repeat(" -9999999", 7))}\n{string.Concat(pairs.Concat(starts))}";
        var json = _scratch.Json("solve", _scratch.Write("tasks.wcsp", tasks), "--threads", "1");
        var steps = json["trace"]!.AsArray().Count(step => ((string)step!["engine"]!).StartsWith("cpsat", StringComparison.Ordinal));
        Assert.InRange(steps, (2 * (int)json["statistics"]!["cpSatCalls"]!) + 1, int.MaxValue);
    }

    [Fact]
    public void AWarningIsLoggedWithItsFileAndLine()
    {
        var child = _scratch.Run("solve", _scratch.Write("a.wcsp", "a 1 2 1 9\n2\n1 0 8 2\n1 5\n1 3\n"), "--verbose");
        Assert.Equal(0, child.ExitCode);
        Assert.Matches(@"warning: .*a\.wcsp:3: this function lists a tuple twice", child.Errors);
    }

    [Needs("xz", "bzip2", "gzip")]
    public void CompressedTextInALegacyCodePageIsRead()
    {
        foreach (var (program, extension) in new[] { ("xz", "xz"), ("bzip2", "bz2"), ("gzip", "gz") })
        {
            File.WriteAllText(_scratch["a.cfn"], "{{p <9} {crop [blé rye]} {f {[crop] [1 2]}}}", System.Text.Encoding.Latin1);
            _scratch.Execute(program, "a.cfn");
            Assert.Equal(1, (int)_scratch.Json("info", $"a.cfn.{extension}")["variables"]!);
            Assert.Equal("blé", (string)_scratch.Json("solve", $"a.cfn.{extension}")["namedAssignment"]!["crop"]!);
        }
    }

    [Fact]
    public void EdacDoesNotLoadOrTools()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "100", "--constraints", "900", "--output", "hard.wcsp");
        using var process = _scratch.Start("solve", "hard.wcsp", "--method", "edac", "--threads", "1", "--output", "a.sol");
        Scratch.WaitUntil(() => File.Exists(_scratch["a.sol"]));
        var modules = process.Modules.Cast<System.Diagnostics.ProcessModule>().Select(module => module.FileName).ToList();
        process.Kill();
        Assert.Contains(modules, module => Path.GetFileName(module) is "dotnet" or "dotnet.exe" || module.Contains("mucwcsp"));
        Assert.DoesNotContain(modules, module => module.Contains("ortools", StringComparison.OrdinalIgnoreCase));
    }
}
