using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Cli.Slurm;

/// <summary>Why sbatch turned down an array that it may take later, or in smaller parts.</summary>
internal enum Refusal
{
    None,
    TooLarge,
    OwnLimit,
    SharedLimit,
    Unreachable,
}

/// <summary>The first task of the array is <c>Id_0</c>.</summary>
internal readonly record struct Submission(string Id, Refusal Refusal = Refusal.None, string Message = "");

/// <summary>
/// sbatch, squeue, scancel and scontrol, for the jobs that belong to one folder. The jobs are named after the folder, and their
/// cluster is noted in it, so that those of a process that was killed can be found again.
/// </summary>
internal sealed partial class SlurmCommands(string folder, Func<string[], CancellationToken, ChildProcess>? run = null)
{
    // At a full controller, sbatch tries again by itself for two minutes.
    private const int CommandSeconds = 180;
    private const int DefaultArraySize = 1001;
    private const string FailedStates = "BOOT_FAIL,CANCELLED,DEADLINE,FAILED,NODE_FAIL,OUT_OF_MEMORY,PREEMPTED,TIMEOUT";

    private readonly Func<string[], CancellationToken, ChildProcess> _run = run ?? RunProgram;
    private readonly string _name = "mucwcsp-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder)), 0, 6);
    private string? _cluster;

    /// <summary>Where the scripts and the logs go.</summary>
    public string Folder => Path.Combine(folder, "slurm");

    private static string User => $"--user={Environment.UserName}";

    private string ClusterFile => Path.Combine(Folder, "cluster");

    private string[] OnCluster => _cluster is null ? [] : [$"--clusters={_cluster}"];

    /// <summary>The most tasks in one array. sbatch has the last word, since the jobs may go to another cluster.</summary>
    public int ArraySize(CancellationToken stop) =>
        ArrayLimits()
            .Matches(_run(["scontrol", "show", "config"], stop).Output)
            .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(DefaultArraySize)
            .Min();

    /// <summary>Submits an array. <paramref name="script"/> is the script's path and its arguments.</summary>
    public Submission Submit(IEnumerable<string> options, int tasks, int? mostAtOnce, string[] script, CancellationToken stop)
    {
        var child = _run(
            [
                "sbatch",
                "--parsable",
                "--export=ALL",
                $"--chdir={Folder}",
                "--output=%A_%a.log",
                .. options,
                .. OnCluster,
                $"--job-name={_name}",
                $"--array=0-{tasks - 1}{(mostAtOnce is null ? "" : $"%{mostAtOnce}")}",
                .. script,
            ],
            stop
        );

        // A site's filter may print lines of its own.
        if (child.ExitCode == 0 && JobId().Matches(child.Output) is [.., var job])
        {
            if (job.Groups["cluster"] is { Success: true, Value: var cluster } && cluster != _cluster)
                AtomicFile.WriteText(ClusterFile, _cluster = cluster);
            return new(job.Groups["id"].Value);
        }

        var message = $"sbatch failed: {(child.ExitCode == 0 ? "it printed no job number" : Cause(child))}";
        return RefusalOf(child) is var refusal and not Refusal.None ? new("", refusal, message) : throw new UsageException(message);
    }

    /// <summary>Our tasks that wait or run; null when the controller does not answer.</summary>
    public List<string>? Queued(CancellationToken stop, out string error) => List([$"--name={_name}"], stop, out error);

    /// <summary>Our tasks that ended badly, as far as the controller remembers them.</summary>
    public List<string> Failed(CancellationToken stop) => List([$"--name={_name}", $"--states={FailedStates}"], stop, out _) ?? [];

    public bool UserHasJobs(CancellationToken stop) => List([], stop, out _) is not [];

    /// <summary>Cancels what an earlier process left in the queue.</summary>
    public void CancelLeftovers()
    {
        if (File.Exists(ClusterFile))
            Cancel([$"--clusters={File.ReadAllText(ClusterFile).Trim()}"]);
        Cancel([]);
    }

    public void Cancel() => Cancel(OnCluster);

    private static ChildProcess RunProgram(string[] command, CancellationToken stop) =>
        ChildProcess.Run(command, CommandSeconds, stop, hides: InterferingVariable().IsMatch);

    private static string Cause(ChildProcess child) =>
        child.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is { Length: > 0 } lines
            ? string.Join("; ", lines.Distinct().TakeLast(3))
            : child.TimedOut ? "it did not answer" : $"exit code {child.ExitCode}";

    private static Refusal RefusalOf(ChildProcess child)
    {
        bool Says(params string[] phrases) => phrases.Any(phrase => child.Errors.Contains(phrase, StringComparison.OrdinalIgnoreCase));

        // One sentence stands for every accounting limit. The line before it, where there is one, names the limit.
        if (LimitName().Match(child.Errors) is { Success: true, Value: var limit })
        {
            return !limit.Contains("Submit", StringComparison.Ordinal) ? Refusal.None
                : Says("GrpSubmit", "PerAccount") ? Refusal.SharedLimit
                : Refusal.OwnLimit;
        }

        return Says("job submit limit") ? Refusal.OwnLimit
            : Says("temporarily un", "queue full") ? Refusal.SharedLimit
            : Says("Invalid job array specification") ? Refusal.TooLarge
            : child.TimedOut || Says("Socket timed out", "Unable to contact slurm controller") ? Refusal.Unreachable
            : Refusal.None;
    }

    /// <summary>
    /// Settings that would filter what squeue shows and scancel cancels, make either wait, or move the logs. Those such as
    /// SBATCH_ACCOUNT stay, because sites rely on them.
    /// </summary>
    [GeneratedRegex("^(SQUEUE_|SCANCEL_|SCONTROL_|SBATCH_(WAIT|ARRAY_INX|JOB_NAME|INPUT|OUTPUT|ERROR)$)")]
    private static partial Regex InterferingVariable();

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d{1,9})")]
    private static partial Regex ArrayLimits();

    [GeneratedRegex(@"^(?<id>\d+)(;(?<cluster>\S+))?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobId();

    [GeneratedRegex(@"\b(Assoc(Max|Grp)|QOS(Max|Grp|Min)|MaxSubmitJobs)\w+")]
    private static partial Regex LimitName();

    private void Cancel(string[] cluster)
    {
        if (_run(["scancel", .. cluster, $"--name={_name}", User], CancellationToken.None) is { ExitCode: not 0 } child)
            Console.Error.WriteLine($"warning: jobs named {_name} may be left in the queue: {Output.Plain.Text(Cause(child))}");
    }

    private List<string>? List(string[] filters, CancellationToken stop, out string error)
    {
        // Without --all, hidden partitions are left out. With --clusters, a line names the cluster even without a header.
        var child = _run(["squeue", "--all", "--array", "--noheader", "--format=%i", .. OnCluster, User, .. filters], stop);
        error = child.ExitCode == 0 ? "" : $"squeue failed: {Cause(child)}";
        return child.ExitCode == 0 ? [.. child.Lines.Select(line => line.Text.Trim()).Where(id => id is [>= '0' and <= '9', ..])] : null;
    }
}
