using System.CommandLine;

namespace MucWcsp.Cli.Slurm;

/// <summary>--slurm, and the options that are handed on to sbatch.</summary>
internal sealed class ClusterOptions
{
    private readonly Option<bool> _slurm;
    private readonly Option<string> _partition = new("--partition") { HelpName = "NAME", Description = "With --slurm: the partition." };
    private readonly Option<string> _memory = new("--memory", "--mem")
    {
        HelpName = "SIZE",
        Description = "With --slurm: the memory of a task, such as 4G.",
    };
    private readonly Option<string[]> _sbatch = new("--sbatch")
    {
        HelpName = "OPTION",
        Description = "With --slurm: a further option, as in --sbatch=--account=lab. May be repeated.",
    };

    public ClusterOptions(Command command, string description) =>
        Array.ForEach<Option>([_slurm = new("--slurm") { Description = description }, _partition, _memory, _sbatch], command.Add);

    public bool IsOn(ParseResult args) => args.GetValue(_slurm);

    public List<string> ForSbatch(ParseResult args)
    {
        List<string> options = [];
        if (args.GetValue(_partition) is { } partition)
            options.Add($"--partition={partition}");
        if (args.GetValue(_memory) is { } memory)
            options.Add($"--mem={memory}");
        options.AddRange(args.GetValue(_sbatch) ?? []);
        return options.Count == 0 || IsOn(args)
            ? options
            : throw new UsageException("--partition, --memory and --sbatch go only with --slurm");
    }
}
