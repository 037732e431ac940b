using System.Text.RegularExpressions;

namespace MucWcsp.Cli.Comparison;

/// <summary>toulbar2 as a method.</summary>
internal static partial class Toulbar2
{
    public const string Name = "toulbar2";

    /// <summary><paramref name="copy"/> is the instance as plain text, in a folder of its own.</summary>
    public static (ChildProcess, RunResult) Run(Job job, string copy, CancellationToken stop)
    {
        var input = Toulbar2Input.Prepare(job.Path, job.Settings.LoadOptions(), copy, stop);
        string[] options = [.. JobRunner.Words(job.Settings.Method).Skip(1).Where(option => !OutputOption().IsMatch(option))];
        string[] seed = job.Settings.Seed == 0 ? [] : [$"-seed={job.Settings.Seed}"];

        // Its own timer counts whole seconds of processor time, so the limit is kept by killing it.
        var child = ChildProcess.Run(
            [Name, Path.GetFileName(input.Path), "-s", .. seed, .. options],
            job.Settings.TimeLimit,
            stop,
            Path.GetDirectoryName(input.Path)!
        );
        if (child.ExitCode != 0 && !child.TimedOut)
            return (child, JobRunner.Failure(child));

        // It catches SIGINT even where that is ignored, and then ends as if its timer had run out.
        var hasTimer = options.Any(option => option.StartsWith("-timer", StringComparison.Ordinal));
        if (!hasTimer && child.Lines.Exists(line => line.Text.StartsWith("Time limit expired", StringComparison.Ordinal)))
        {
            ChildProcess.AwaitOwnSignal(stop);
            return (child, new RunResult(RunResult.Failed, 0) { Error = "it was interrupted by a signal" });
        }

        return (child, new Toulbar2Output(input, options).Read(child));
    }

    /// <summary>These would change or hide the lines that we read.</summary>
    [GeneratedRegex("^-[sv]([=:].*)?$")]
    private static partial Regex OutputOption();
}
