using System.Text.Json.Nodes;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Tests;

public sealed class CompareTests : IDisposable
{
    private const string Hostile = "=1+1 <b>[red]&$(touch x)_%'";

    private readonly Scratch _scratch = new();

    public CompareTests()
    {
        var figure3 = File.ReadAllText(Paths.Data("figure3.wcsp"));
        _scratch.Write("in/a/same.wcsp", figure3);
        _scratch.Write("in/b/same.wcsp", figure3.Replace("1 10", "1 11"));
        _scratch.Write($"in/{Hostile}.cfn", "{{p >-9.0} {x 2} {f {[x] [-1.5 -2.5]}}}");
        _scratch.Write("in/cut.wcsp", figure3[..30]);
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void ItWritesEveryOutputAndNamesStayText()
    {
        var child = _scratch.Run(
            "compare",
            "in",
            "--out",
            "out",
            "--jobs",
            "2",
            "--best-known",
            _scratch.Write("best.tsv", "instance\tbest_known\nb/same\t11\n")
        );
        Assert.Equal(0, child.ExitCode);
        Assert.Contains(Hostile, child.Output, StringComparison.Ordinal);
        var csv = File.ReadAllLines(_scratch["out/results.csv"]);
        Assert.StartsWith("instance,method,seed,status,cost,lower_bound,seconds", csv[0], StringComparison.Ordinal);
        Assert.Contains(csv, line => line.StartsWith($"'{Hostile},edac,0,optimal,-1.5,,", StringComparison.Ordinal));
        Assert.Contains(csv, line =>
            line.StartsWith("b/same,edac,0,optimal,11,11,", StringComparison.Ordinal) && line.Contains(",,11,", StringComparison.Ordinal)
        );
        Assert.Equal(
            2,
            csv.Count(line => line.StartsWith("cut,", StringComparison.Ordinal) && line.Contains("failed", StringComparison.Ordinal))
        );
        Assert.Contains(
            @"\textless{}b\textgreater{}{[}red{]}\&\$(touch x)\_\%'",
            File.ReadAllText(_scratch["out/results.tex"]),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("<b>", File.ReadAllText(_scratch["out/report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void AKilledComparisonResumesToTheSameRowsAndMixesNothingIn()
    {
        string[] command = ["compare", "in", "--methods", "edac", "--seeds", "2", "--out"];
        string[] Stored() => Directory.Exists(_scratch["killed/runs"]) ? Directory.GetFiles(_scratch["killed/runs"], "*.json") : [];
        using (var process = _scratch.Start([.. command, "killed"]))
        {
            Scratch.WaitUntil(() => Stored().Length >= 3);
            process.Kill(entireProcessTree: true);
            Scratch.Finish(process);
        }

        var kept = Stored().ToDictionary(file => file, File.GetLastWriteTimeUtc);
        _scratch.Run([.. command, "killed"]);
        _scratch.Run([.. command, "whole"]);
        Assert.Equal(Rows("whole"), Rows("killed"));
        Assert.All(kept, file => Assert.Equal(file.Value, File.GetLastWriteTimeUtc(file.Key)));

        _scratch.Write("in/a/same.wcsp", "a 1 1 1 9\n1\n0 4 0\n");
        Assert.StartsWith("6 of 8", _scratch.Run([.. command, "killed"]).Errors, StringComparison.Ordinal);
        Assert.Contains("a/same edac 1 optimal 4 4", Rows("killed"));
        Assert.StartsWith(
            "0 of 1",
            _scratch.Run("compare", "in/a", "--methods", "edac", "--time-limit", "5", "--out", "killed").Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AFolderOfVersion1StillResumes()
    {
        foreach (var file in Directory.GetFiles(Paths.Fixture("comparison/runs")))
            _scratch.Write($"old/runs/{Path.GetFileName(file)}", File.ReadAllText(file));
        Assert.StartsWith("2 of 2", _scratch.Run("compare", Paths.Data("figure3.wcsp"), "--out", "old").Errors, StringComparison.Ordinal);
        Assert.Contains("figure3 edac 0 optimal 10 10", Rows("old"));
    }

    [Needs("sh")]
    public void ACrashIsOneFailedRowAndAFalseBoundIsAnError()
    {
        _scratch.Write("crash.sh", "kill -KILL $$");
        _scratch.Write("liar.sh", "echo optimal 12 12");
        var child = _scratch.Run("compare", "in/a", "--methods", "edac,exec:sh crash.sh,exec:sh liar.sh", "--out", "out");
        Assert.Contains("ended by signal 9", child.Output, StringComparison.Ordinal);
        Assert.Contains("its bound 12 contradicts the cost 10 of edac", child.Output, StringComparison.Ordinal);
        Assert.Contains("same edac 0 optimal 10 10", Rows("out"));
    }

    [Needs("sh")]
    public void AProcessThatARunLeavesBehindDoesNotHoldUpTheComparison()
    {
        _scratch.Write("daemon.sh", "(while [ -e daemon.sh ]; do sleep 1; done) & echo optimal 10 10");
        _scratch.Run("compare", "in/a", "--methods", "exec:sh daemon.sh", "--out", "out");
        Assert.Equal(["same exec:sh daemon.sh 0 optimal 10 10"], Rows("out"));
    }

    [Needs("toulbar2")]
    public void Toulbar2IsAMethodAndNeverAnswersForABrokenFile()
    {
        _scratch.Run("compare", "in", "--methods", "toulbar2", "--out", "out");
        Assert.Equal(
            [
                $"{Hostile} toulbar2 0 optimal -1.5 ",
                "a/same toulbar2 0 optimal 10 10",
                "b/same toulbar2 0 optimal 11 11",
                "cut toulbar2 0 failed  ",
            ],
            Rows("out")
        );
    }

    [Needs("chromium")]
    public void TheReportRendersInABrowser()
    {
        _scratch.Run("compare", "in", "--methods", "edac", "--out", "out");
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var page = _scratch
            .Execute([
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                $"--user-data-dir={_scratch["profile"]}",
                .. sandbox,
                "--dump-dom",
                new Uri(_scratch["out/report.html"]).AbsoluteUri,
            ])
            .Output;
        Assert.Equal(5, page.Split("<svg").Length - 1);
        Assert.Contains("<figcaption>=1+1 &lt;b&gt;[red]&amp;$(touch x)_%'</figcaption>", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|src=|href=", page);
    }

    [Needs("shared", "sbatch", "slurmctld", "root", "signals")]
    public void SlurmGivesTheLocalRowsAndCancelsOnInterrupt()
    {
        _scratch.Run("generate", "maxcsp", "--variables", "100", "--constraints", "900", "--output", "hard.wcsp");

        // The cluster is restarted with arrays of three, so that eight runs need several.
        var script = _scratch.Write(
            "session.sh",
            """
            set -eu
            echo MaxArraySize=3 >>"$SLURM_CONF"
            scontrol shutdown slurmctld; while scontrol ping >/dev/null; do sleep 1; done; sleep 1; slurmctld
            until scontrol ping >/dev/null; do sleep 1; done
            scontrol create PartitionName=secret Nodes=ALL Hidden=YES
            customised() { SQUEUE_PARTITION=main SCANCEL_PARTITION=main SCANCEL_INTERACTIVE=true SBATCH_WAIT=1 exec "$@"; }
            (customised "$@" compare in --slurm --partition secret --sbatch=--comment=test --out "slurm 'out'")
            rm "$(ls -d "slurm 'out'"/runs/* | head -1)"
            "$@" compare in --slurm --out "slurm 'out'"
            set -m
            customised "$@" compare hard.wcsp --slurm --partition secret --time-limit 200 --out cancelled &
            until [ "$(squeue -ahr -t pending,running -o %l | grep -c 5:00)" = 2 ]; do sleep 1; done
            kill -INT $!; wait $! || echo "exit $?"
            echo "left: [$(squeue -ah -t pending,running)]"
            """
        );
        var session = _scratch.ExecuteBesideSlurm(script);
        Assert.True(session.ExitCode == 0, session.Errors);
        Assert.Contains("exit 130\nleft: []", session.Output, StringComparison.Ordinal);
        Assert.Equal(9, Directory.GetFiles(_scratch["slurm 'out'/slurm"], "*.log").Length);
        _scratch.Run("compare", "in", "--out", "local");
        Assert.Equal(Rows("local"), Rows("slurm 'out'"));
        Assert.Empty(Directory.GetFiles(_scratch.Folder, "x", SearchOption.AllDirectories));
    }

    [Fact]
    public void TheAnytimeScoreAveragesTheGapOverTheLimit()
    {
        var job = new Job("a", "a", new("a", "", "edac", 0, 10, 1));
        var row = new Row(job, new RunResult("feasible", 10) { Cost = 50, Trace = [new(1, 100, 0), new(6, 50, 0)] });
        Assert.Equal((0.5 * 0.5) + (0.4 * 1), new Standing("a", [row], null).Score(row), 9);
    }

    private List<string> Rows(string folder) =>
        [
            .. JsonNode.Parse(File.ReadAllText(_scratch[$"{folder}/results.json"]))!["runs"]!
                .AsArray()
                .Select(run => $"{run!["instance"]} {run["method"]} {run["seed"]} {run["status"]} {run["cost"]} {run["lowerBound"]}"),
        ];
}
