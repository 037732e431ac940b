using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MucWcsp.Cli.Comparison;

/// <summary>
/// Runs jobs as Slurm job arrays over a shared file system. The jobs go in a JSON file, and the script holds only
/// quoted paths, so no name from a user's file is ever read by a shell.
/// </summary>
internal sealed partial class SlurmRunner(RunStore store, IReadOnlyList<string> sbatchOptions, int? mostAtOnce)
{
    private const int CommandSeconds = 120;
    private const int MostFailedPolls = 30;
    private const int FileSystemLagSeconds = 5;

    // The name is the folder's, so that the jobs of a comparison that was killed can be found again.
    private readonly string _name = "mucwcsp-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(store.Folder)), 0, 6);

    public void Run(IReadOnlyList<Job> jobs, Action<int> onProgress, CancellationToken stop)
    {
        Cancel();
        var folder = Directory.CreateDirectory(Path.Combine(store.Folder, "slurm")).FullName;
        var list = Path.Combine(folder, $"jobs-{Path.GetRandomFileName()}.json");
        AtomicFile.Write(list, stream => JsonSerializer.Serialize(stream, [.. jobs], StoredJson.Default.JobArray));
        var script = Path.ChangeExtension(list, "sh");
        string[] command = [.. ChildProcess.Self, Commands.RunVerb.Name, store.Folder, list];
        AtomicFile.WriteText(script, $"#!/bin/sh\nexec {string.Join(' ', command.Select(Quoted))} \"$(($1 + SLURM_ARRAY_TASK_ID))\"\n");
        try
        {
            Submit(jobs, script, folder, stop);
            Wait(() => jobs.Count(store.Has), jobs.Count, onProgress, stop);
        }
        catch
        {
            Cancel();
            throw;
        }
    }

    private static string Quoted(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string Call(params string[] command) =>
        ChildProcess.Run(command, CommandSeconds, CancellationToken.None) is var child && child.ExitCode == 0
            ? child.Output
            : throw new UsageException($"{command[0]} failed: {child.LastError}");

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)")]
    private static partial Regex ArrayLimits();

    private void Cancel() => Call("scancel", $"--name={_name}", $"--user={Environment.UserName}");

    private void Submit(IReadOnlyList<Job> jobs, string script, string folder, CancellationToken stop)
    {
        var size = ArrayLimits()
            .Matches(Call("scontrol", "show", "config"))
            .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(1001)
            .Min();
        if (size == 0)
            throw new UsageException("this cluster has job arrays turned off (MaxArraySize is 0)");
        var minutes = 2 + (int)((jobs[0].Settings.TimeLimit + JobRunner.GraceSeconds) / 60);
        var previous = "";
        for (var first = 0; first < jobs.Count; first += size)
        {
            stop.ThrowIfCancellationRequested();

            // A throttle holds for one array, so under one the arrays follow each other.
            string[] after = mostAtOnce is null || first == 0 ? [] : [$"--dependency=afterany:{previous}"];
            previous = Call([
                    "sbatch",
                    "--parsable",
                    $"--time={minutes}",
                    $"--cpus-per-task={jobs[0].Settings.Threads}",
                    $"--chdir={folder}",
                    "--output=%A_%a.log",
                    .. after,
                    .. sbatchOptions,
                    $"--job-name={_name}",
                    $"--array=0-{Math.Min(size, jobs.Count - first) - 1}{(mostAtOnce is null ? "" : $"%{mostAtOnce}")}",
                    script,
                    $"{first}",
                ])
                .Split(';')[0]
                .Trim();
        }
    }

    private void Wait(Func<int> countDone, int total, Action<int> onProgress, CancellationToken stop)
    {
        for (int poll = 0, failures = 0, emptyPolls = 0; emptyPolls <= FileSystemLagSeconds; poll++)
        {
            var done = countDone();
            onProgress(done);
            if (done == total)
                return;

            // The controller is shared, so after the first minute it is asked only every ten seconds.
            if (poll < 60 || poll % 10 == 0 || emptyPolls > 0)
            {
                var queue = ChildProcess.Run(
                    ["squeue", "--noheader", $"--name={_name}", $"--user={Environment.UserName}", "--format=%i"],
                    CommandSeconds,
                    stop
                );
                failures = queue.ExitCode == 0 ? 0 : failures + 1;
                if (failures > MostFailedPolls)
                    throw new UsageException($"squeue failed: {queue.LastError}");
                emptyPolls = queue is { ExitCode: 0, Lines: [] } ? emptyPolls + 1 : 0;
            }

            stop.WaitHandle.WaitOne(1000);
            stop.ThrowIfCancellationRequested();
        }
    }
}
