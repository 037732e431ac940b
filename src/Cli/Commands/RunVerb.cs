using System.CommandLine;
using System.Text.Json;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Cli.Commands;

/// <summary>What a Slurm task runs: one job of a list, saved as the local runner would save it.</summary>
internal sealed class RunVerb : Verb
{
    public const string Name = "compare-task";

    private readonly Argument<string> _folder = new("DIR");
    private readonly Argument<string> _list = new("JOBS");
    private readonly Argument<int> _index = new("INDEX");

    public RunVerb()
        : base(Name, "Run one job of a comparison.")
    {
        Command.Hidden = true;
        Array.ForEach<Argument>([_folder, _list, _index], Command.Add);
    }

    public override int Run(ParseResult args, Session session)
    {
        var job = JsonSerializer.Deserialize(File.ReadAllBytes(args.GetRequiredValue(_list)), StoredJson.Default.JobArray)![
            args.GetValue(_index)
        ];
        new RunStore(args.GetRequiredValue(_folder)).Save(job, JobRunner.Run(job, session.Stop));
        return ExitCode.Ended;
    }
}
