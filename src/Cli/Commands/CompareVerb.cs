using System.CommandLine;
using System.Globalization;
using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Output;
using MucWcsp.Cli.Reports;
using MucWcsp.Cli.Slurm;

namespace MucWcsp.Cli.Commands;

internal sealed class CompareVerb : Verb
{
    private const double DefaultSeconds = 60;
    private const int MostSeeds = 10_000;

    private readonly Argument<string[]> _files = new("FILES-OR-FOLDERS")
    {
        Description = "The instances. Folders are searched to any depth, for files and for CELAR folders.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _methods = new("--methods")
    {
        HelpName = "M,M",
        Description = "Methods of solve, or toulbar2; each may be followed by options. Default: gmr,edac.",
    };
    private readonly Option<double?> _timeLimit = Options.TimeLimit($"For each run. Default: {DefaultSeconds}.");
    private readonly Option<string> _out = new("--out")
    {
        HelpName = "DIR",
        Description = "The folder for results; the same command resumes there. Default: comparison.",
    };
    private readonly Option<string> _seeds = new("--seeds")
    {
        HelpName = "N|A,B|A-B",
        Description = "How many seeds, from 0 on, or which. Default: 1.",
    };
    private readonly Option<int?> _jobs = Options.Number(
        "--jobs",
        "N",
        "Runs at once. Default: 1, or with --slurm all that the cluster allows.",
        1,
        100_000
    );
    private readonly Option<int?> _threads = Options.Number("--threads", "N", "Threads for each run. Default: 1.", 1, 1024);
    private readonly Option<string> _bestKnown = new("--best-known")
    {
        HelpName = "TSV",
        Description = "A table of instances and their best known costs.",
    };
    private readonly Option<bool> _retry = new("--retry-failed") { Description = "Run the failed runs again." };
    private readonly ClusterOptions _cluster;
    private readonly ProblemOptions _problem;

    public CompareVerb()
        : base(
            "compare",
            "Run methods on instances, and write tables and a report.",
            "compare data --methods gmr,edac --time-limit 10 --out results",
            "compare data --methods \"auto,toulbar2,bnb --consistency fdac\" --seeds 3 --jobs 2",
            "compare instances --slurm --partition short --memory 4G --out results"
        )
    {
        Command.Add(_files);
        Array.ForEach<Option>([_methods, _timeLimit, _out, _seeds, _jobs, _threads, _bestKnown, _retry], Command.Add);
        _cluster = new(Command, "Submit the runs as Slurm job arrays, and wait. DIR and the instances must be on a shared file system.");
        _problem = new ProblemOptions(Command);
    }

    public override int Run(ParseResult args, Session session)
    {
        var store = new RunStore(args.GetValue(_out) is { Length: > 0 } folder ? folder : "comparison");
        var (methods, seeds, sbatch) = (Methods(args), Seeds(args.GetValue(_seeds) ?? "1"), _cluster.ForSbatch(args));
        var (limit, threads) = (args.GetValue(_timeLimit) ?? DefaultSeconds, args.GetValue(_threads) ?? 1);
        var bestKnown = new BestKnown(args.GetValue(_bestKnown));
        List<Job> jobs =
        [
            .. from instance in Instances.Find(args.GetRequiredValue(_files), store.Folder)
            let content = Instances.Content(instance.Path)
            from method in methods
            from seed in seeds
            let settings = new RunSettings(Path.GetFileName(instance.Path), content, method, seed, limit, threads)
            {
                Capacity = NetworkFile.FormatOf(instance.Path) == NetworkFormat.Spot ? _problem.Capacity(args) : null,
                Objective = Directory.Exists(instance.Path) ? _problem.Objective(args) : null,
            }
            select new Job(instance.Name, instance.Path, settings),
        ];
        if (_problem.Capacity(args) is not null && jobs.TrueForAll(job => job.Settings.Capacity is null))
            throw new UsageException($"{ProblemOptions.CapacityName} goes only with .spot files, and there is none");
        if (_problem.Objective(args) is not null && jobs.TrueForAll(job => job.Settings.Objective is null))
            throw new UsageException($"{ProblemOptions.ObjectiveName} goes only with CELAR folders, and there is none");
        Directory.CreateDirectory(store.Folder);
        var missing = jobs.DistinctBy(job => job.Settings)
            .Where(job => store.Load(job) is not { } saved || (saved.Status == RunResult.Failed && args.GetValue(_retry)))
            .ToList();
        missing.FindAll(store.Has).ForEach(store.Forget);
        try
        {
            TerminalReport.ShowProgress(jobs.Count, jobs.Count - missing.Count, progress =>
            {
                if (!_cluster.IsOn(args))
                    LocalRunner.Run(missing, store, args.GetValue(_jobs) ?? 1, progress, session.Stop);
                else if (missing.Count > 0)
                    new SlurmRunner(store, sbatch, args.GetValue(_jobs)).Run(missing, progress, session.Stop);
            });
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine("Interrupted. The same command resumes from the runs that are done.");
        }

        // A run that Slurm lost is shown as failed but not saved, so that it is submitted again.
        var lost = session.Stop.IsCancellationRequested
            ? null
            : new RunResult(RunResult.Failed, 0) { Error = "its Slurm task ended without a result; see the logs in slurm/" };
        var standings = jobs.GroupBy(job => (job.Instance, job.Path))
            .Select(runs => new Standing(
                runs.Key.Instance,
                [.. runs.Select(job => (store.Load(job) ?? lost) is { } result ? new Row(job, result) : null).OfType<Row>()],
                bestKnown.Of(runs.Key.Path)
            ));
        Report(new Standings(methods, [.. standings], seeds, limit, threads), store.Folder);
        return ExitCode.Ended;
    }

    private static void Report(Standings standings, string folder)
    {
        AtomicFile.WriteText(Path.Combine(folder, "results.csv"), text => DataReports.WriteCsv(standings, text));
        AtomicFile.Write(Path.Combine(folder, "results.json"), stream => DataReports.WriteJson(standings, stream));
        AtomicFile.WriteText(Path.Combine(folder, "results.tex"), text => LatexTable.Write(standings, text));
        AtomicFile.WriteText(Path.Combine(folder, "report.html"), text => HtmlReport.Write(standings, text));
        TerminalReport.Print(standings);
        Facts.PrintLines([$"report: {Path.Combine(folder, "report.html")}"]);
    }

    private static int[] Seeds(string text)
    {
        int Number(string word) =>
            int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : throw Invalid();
        UsageException Invalid() =>
            new($"--seeds takes a count, a list such as 1,2,5 or a range such as 1-5, of at most {MostSeeds} seeds, not '{text}'");
        IEnumerable<int> Range(int first, int last) =>
            last >= first && last - first < MostSeeds ? Enumerable.Range(first, last - first + 1) : throw Invalid();
        if (!text.AsSpan().ContainsAny(',', '-'))
            return [.. Range(0, Math.Max(1, Number(text)) - 1)];
        var ranges = text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(range => range.Split('-', 2));
        return ranges.SelectMany(ends => Range(Number(ends[0]), Number(ends[^1]))).Distinct().ToArray() is { Length: > 0 } seeds
            ? seeds
            : throw Invalid();
    }

    private string[] Methods(ParseResult args)
    {
        var methods = (args.GetValue(_methods) ?? "gmr,edac").Split(',').Select(JobRunner.Words).Where(words => words.Length > 0).ToList();
        foreach (var words in methods)
        {
            var program =
                words[0] == Toulbar2.Name ? words[0]
                : words[0].StartsWith(JobRunner.ExternalPrefix, StringComparison.Ordinal) ? words[0][JobRunner.ExternalPrefix.Length..]
                : null;
            var names = words.Select(word => word.Split('=', ':')[0]);
            if (program is null && names.Any(name => name is ProblemOptions.CapacityName or ProblemOptions.ObjectiveName))
                throw new UsageException("methods are compared on the same problem, so give --capacity or --objective to compare itself");
            if (program is null)
                new SolveVerb().Validate(["FILE", "--method", .. words]);
            else if (!_cluster.IsOn(args) && !ChildProcess.IsInstalled(program))
                throw new UsageException($"{program} is not installed, or not on the PATH");
        }

        return methods.Count > 0
            ? [.. methods.Select(words => string.Join(' ', words)).Distinct()]
            : throw new UsageException("--methods names no method");
    }
}
