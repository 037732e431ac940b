using System.Globalization;
using MucWcsp.Cli.Commands;
using MucWcsp.Cli.Comparison;
using MucWcsp.Sharing;

namespace MucWcsp.Cli.Slurm;

/// <summary>
/// Runs the tasks of a shared solve as a job array. When all have ended before the solve, as at a time limit, it starts more.
/// </summary>
internal sealed class SlurmSolve
{
    private readonly SlurmCommands _slurm;
    private readonly string[] _sbatchOptions;
    private readonly int _tasks;

    public SlurmSolve(SolverOptions options, int tasks, IEnumerable<string> sbatchOptions)
    {
        (_slurm, _tasks) = (new(Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.CheckpointDirectory!))), tasks);
        _sbatchOptions = ["--requeue", "--open-mode=append", $"--cpus-per-task={options.Threads}", .. sbatchOptions];
        Submitter = new(_slurm.Folder, tasks, Timing.For(tasks, options.CheckpointInterval), RunTasks);
    }

    public Submitter Submitter { get; }

    /// <summary>Why the solve ended early. The result so far is printed first.</summary>
    public string? Failure { get; private set; }

    public string? Progress =>
        Submitter.Progress is (var closed, > 0 and var all)
            ? string.Create(CultureInfo.InvariantCulture, $"{closed} of {all} subproblems closed ({100L * closed / all}%)")
            : null;

    private void RunTasks(string exchange, CancellationToken stop)
    {
        try
        {
            SolveTaskVerb.WriteCommand(exchange);
            string[] command = [.. ChildProcess.Self, SolveTaskVerb.Name, exchange];
            int[] all = [.. Enumerable.Range(0, _tasks)];
            for (var returns = -1; returns < Submitter.Returns;)
            {
                returns = Submitter.Returns;
                new SlurmTasks(_slurm, _sbatchOptions).Run(command, _tasks, () => all, stop);
            }

            Failure = $"the Slurm tasks ended without a result; see the logs in {_slurm.Folder}";
        }
        catch (Exception error) when (error is UsageException or OperationCanceledException)
        {
            Failure = stop.IsCancellationRequested ? null : error.Message;
        }
    }
}
