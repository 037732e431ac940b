using System.CommandLine;
using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Slurm;
using MucWcsp.Sharing;

namespace MucWcsp.Cli.Commands;

/// <summary>The options of solve that share it among Slurm tasks.</summary>
internal sealed class SharingOptions
{
    public const string TaskName = "--task-of";

    private readonly ClusterOptions _cluster;
    private readonly Option<int?> _tasks = Options.Number("--tasks", "N", "With --slurm: how many tasks search.", 1, 10_000);
    private readonly Option<string> _taskOf = new(TaskName) { Hidden = true };

    public SharingOptions(Command command)
    {
        _cluster = new(command, "Share the solve among Slurm tasks. FILE and the checkpoint must be on a shared file system.");
        Array.ForEach<Option>([_tasks, _taskOf], command.Add);
    }

    public bool IsOn(ParseResult args) => _cluster.IsOn(args);

    /// <summary>Whether this process is a task, which has its submitter's command line and one more option.</summary>
    public bool IsTask(ParseResult args) => args.GetValue(_taskOf) is not null;

    /// <summary>The checkpoint, the target and the result are the submitter's business.</summary>
    public int RunTask(ParseResult args, Network network, SolverOptions options, CancellationToken stop)
    {
        var task = new SharedTask(args.GetValue(_taskOf)!, Timing.For(args.GetValue(_tasks) ?? 1, options.CheckpointInterval));
        Solver.Solve(network, options with { CheckpointDirectory = null, Target = null, Shared = task }, null, stop);
        return ExitCode.Ended;
    }

    /// <summary>Null unless this process is to submit tasks.</summary>
    public SlurmSolve? Submission(ParseResult args, SolverOptions options, string input)
    {
        if (IsTask(args))
            return null;
        var sbatch = _cluster.ForSbatch(args);
        if (!IsOn(args))
            return args.GetValue(_tasks) is null ? null : throw new UsageException($"{_tasks.Name} goes only with --slurm");
        if (options.CheckpointDirectory is null || args.GetValue(_tasks) is not { } tasks)
            throw new UsageException($"--slurm needs {_tasks.Name} N and {CheckpointOptions.Name} DIR");
        if (input == "-")
            throw new UsageException("--slurm needs a file that the tasks can read, and not standard input");
        SharedSolve.CheckSupport(options);
        return ChildProcess.IsInstalled("sbatch")
            ? new(options, tasks, sbatch)
            : throw new UsageException("sbatch is not installed, or not on the PATH");
    }
}
