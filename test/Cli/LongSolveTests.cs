using System.Text.Json.Nodes;

namespace MucWcsp.Tests;

public sealed class LongSolveTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AKilledSolveLeavesACheckpointAndNoLock()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "60", "--constraints", "600", "--output", "hard.wcsp");
        string[] solve = ["solve", "hard.wcsp", "--checkpoint", "saved", "--checkpoint-every", "0.05", "--threads", "1"];
        using var first = _scratch.Start([.. solve, "--output", "best.sol"]);
        Scratch.WaitUntil(() => File.Exists(_scratch["best.sol"]));
        var found = DateTime.UtcNow;
        Scratch.WaitUntil(() => File.GetLastWriteTimeUtc(_scratch["saved/checkpoint.previous"]) > found);
        Assert.Equal(
            (2, "error: saved: another solve is using this checkpoint"),
            _scratch.Run(solve) is var second ? (second.ExitCode, second.LastError) : default
        );
        first.Kill();
        Scratch.Finish(first);
        Assert.Equal("checkpoint", (string?)_scratch.Json([.. solve, "--target", "600"])["trace"]![0]!["engine"]);
    }

    [Theory]
    [InlineData("--checkpoint-every 5", "goes only with --checkpoint")]
    [InlineData("--checkpoint saved --method gmr", "needs the method")]
    [InlineData("--tasks 2", "goes only with --slurm")]
    [InlineData("--slurm --tasks 2", "needs --tasks N and --checkpoint DIR")]
    [InlineData("--slurm --tasks 2 --checkpoint saved --method core", "auto and edac")]
    public void OptionsThatDoNotGoTogetherAreRefused(string options, string cause)
    {
        var child = _scratch.Run(["solve", Paths.Data("figure3.wcsp"), .. options.Split(' ')]);
        Assert.Equal((2, false), (child.ExitCode, Directory.Exists(_scratch["saved"])));
        Assert.Contains(cause, child.Errors, StringComparison.Ordinal);
    }

    [Needs("shared", "sbatch", "slurmctld", "root", "signals")]
    public void SlurmTasksCloseSubproblemsAndAreCancelledOnInterrupt()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "60", "--constraints", "600", "--output", "it's hard.wcsp");
        var script = _scratch.Write(
            "session.sh",
            """
            set -eum
            "$@" solve "it's hard.wcsp" -v --checkpoint "saved 'here'" --checkpoint-every 0.2 --slurm --tasks 2 --json >result.json 2>log &
            until grep -q 'subproblem .* ran for' log && grep -q 'subproblems closed' log; do kill -0 $!; sleep 0.2; done
            kill -INT $!; wait $! || echo "exit $?"
            echo "left: [$(squeue -ah -t pending,running)]"
            """
        );
        var session = _scratch.ExecuteBesideSlurm(script);
        Assert.Contains("exit 130\nleft: []", session.Output, StringComparison.Ordinal);
        var shared = JsonNode.Parse(File.ReadAllText(_scratch["result.json"]))!;
        var resumed = _scratch.Json("solve", "it's hard.wcsp", "--checkpoint", "saved 'here'", "--target", "600");
        Assert.Equal(("feasible", (int?)shared["lowerBound"]), ((string?)shared["status"], (int?)resumed["lowerBound"]));
    }
}
