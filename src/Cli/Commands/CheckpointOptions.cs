using System.CommandLine;
using MucWcsp.Checkpoints;

namespace MucWcsp.Cli.Commands;

/// <summary>The options of solve that save its search.</summary>
internal sealed class CheckpointOptions
{
    public const string Name = "--checkpoint";

    private readonly Option<string> _folder = new(Name)
    {
        HelpName = "DIR",
        Description = "Save the search in this folder; the same command goes on from there.",
    };
    private readonly Option<double?> _every = Options.Number(
        "--checkpoint-every",
        "SECONDS",
        "The time between checkpoints. Default: 60.",
        0.01,
        1e9
    );

    public CheckpointOptions(Command command) => Array.ForEach<Option>([_folder, _every], command.Add);

    public SolverOptions AddTo(SolverOptions options, ParseResult args)
    {
        if (args.GetValue(_folder) is not { } folder)
            return args.GetValue(_every) is null ? options : throw new UsageException($"{_every.Name} goes only with {Name}");
        if (folder.Length == 0)
            throw new UsageException($"{Name} needs the name of a folder");
        Checkpoint.CheckSupport(options);
        return options with
        {
            CheckpointDirectory = folder,
            CheckpointInterval = args.GetValue(_every) is { } seconds ? TimeSpan.FromSeconds(seconds) : options.CheckpointInterval,
        };
    }
}
