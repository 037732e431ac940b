using System.Text.Json;
using MucWcsp.Cli.Slurm;

namespace MucWcsp.Cli.Comparison;

/// <summary>Runs jobs as Slurm tasks. The jobs go in a JSON file, of which each task runs one.</summary>
internal sealed class SlurmRunner(RunStore store, IReadOnlyList<string> sbatchOptions, int? mostAtOnce)
{
    public void Run(IReadOnlyList<Job> jobs, Action<int> onProgress, CancellationToken stop)
    {
        var slurm = new SlurmCommands(store.Folder);
        var list = Path.Combine(Directory.CreateDirectory(slurm.Folder).FullName, $"jobs-{Path.GetRandomFileName()}.json");
        AtomicFile.Write(list, stream => JsonSerializer.Serialize(stream, [.. jobs], StoredJson.Default.JobArray));
        string[] files = [.. jobs.Select(job => job.Settings.FileName())];
        List<int> Unfinished()
        {
            var saved = store.FileNames();
            List<int> missing = [.. Enumerable.Range(0, jobs.Count).Where(i => !saved.Contains(files[i]))];
            onProgress(jobs.Count - missing.Count);
            return missing;
        }

        var minutes = 2 + (int)((jobs[0].Settings.TimeLimit + JobRunner.GraceSeconds) / 60);
        string[] options = [$"--time={minutes}", $"--cpus-per-task={jobs[0].Settings.Threads}", .. sbatchOptions];
        string[] command = [.. ChildProcess.Self, Commands.RunVerb.Name, store.Folder, list];
        new SlurmTasks(slurm, options, mostAtOnce).Run(command, jobs.Count, Unfinished, stop);
    }
}
