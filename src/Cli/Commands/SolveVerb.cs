using System.CommandLine;
using MucWcsp.Cli.Output;
using MucWcsp.Solving;

namespace MucWcsp.Cli.Commands;

internal sealed class SolveVerb : Verb
{
    private const decimal LargestCost = 1e20m;

    private readonly NetworkInput _input;
    private readonly ReplanOptions _replan;
    private readonly ListOptions _list;
    private readonly CheckpointOptions _checkpoint;
    private readonly SharingOptions _sharing;
    private readonly Option<string> _method = Options.Choice("--method", "How to solve. Default: auto.", typeof(Method));
    private readonly Option<double?> _timeLimit = Options.TimeLimit("Stop with the best result this long after the process started.");
    private readonly Option<int?> _threads = Options.Number(
        "--threads",
        "N",
        "The most threads that search. Default: all cores; with --slurm, 1 in each task.",
        1,
        1024
    );
    private readonly Option<int?> _seed = Options.Seed();
    private readonly Option<decimal?> _upperBound = Options.Number(
        "--upper-bound",
        "COST",
        "Ask for solutions strictly better than this.",
        -LargestCost,
        LargestCost
    );
    private readonly Option<decimal?> _target = Options.Number(
        "--target",
        "COST",
        "Stop at the first solution that is at least this good.",
        -LargestCost,
        LargestCost
    );
    private readonly Option<string> _output = new("--output")
    {
        HelpName = "FILE",
        Description = "Keep the best solution in this file: by names if it ends in .csv, else as value indexes.",
    };
    private readonly Option<bool> _json = Options.Json();
    private readonly Option<bool> _competition = new("--competition")
    {
        Description = "For MaxSAT, OPB and WBO: print the competitions' s, o and v lines, and use their exit codes.",
    };
    private readonly Option<string> _valuation = Options.Choice(
        "--valuation",
        "How costs combine: added, the worst, or from the worst down. Default: sum.",
        typeof(Valuation)
    );
    private readonly Option<string> _backend = Options.Choice(
        "--backend",
        "For the MUC methods: CP-SAT behind the screen (the default), or alone.",
        typeof(Backend)
    );
    private readonly Option<string> _consistency = Options.Choice(
        "--consistency",
        "For bnb: the consistency to maintain. Default: edac.",
        typeof(Consistency)
    );
    private readonly Option<string> _search = Options.Choice(
        "--search",
        "For bnb and edac: hybrid best-first (the default) or plain depth-first.",
        typeof(SearchStrategy)
    );
    private readonly Option<int?> _memory = Options.Number(
        "--memory-budget",
        "MB",
        "For queued fronts, open nodes, clauses or listed solutions. Default: 512.",
        0,
        int.MaxValue
    );
    private readonly Option<string> _proof = new("--proof")
    {
        HelpName = "FILE",
        Description = "For auto, edac, core and resolution: write a proof of the result, for verify.",
    };

    public SolveVerb()
        : base(
            "solve",
            "Find the best solution, and prove it so if time allows.",
            "solve data/day.spot --output plan.csv",
            "solve data/day.spot --start plan.csv --fix 14=13",
            "solve data/day.spot --solutions 3 --distance 5",
            "solve data/links --objective span",
            "solve data/spot-like.wcsp --time-limit 10",
            "solve data/celar-like.wcsp --proof celar.proof",
            "solve data/spot-like.wcsp --checkpoint saved --checkpoint-every 30",
            "solve data/celar-like.wcsp --method gmr --output best.sol --json",
            "solve data/figure3.wcsp --method bnb --consistency ac-star-2001 --search dfs",
            "solve data/celar-like.wcsp --valuation max"
        )
    {
        _input = new NetworkInput(Command);
        (_replan, _list) = (new(Command), new(Command));
        Option[] options =
        [
            _method,
            _timeLimit,
            _threads,
            _seed,
            _upperBound,
            _target,
            _output,
            _json,
            _competition,
            _valuation,
            _backend,
            _consistency,
            _search,
            _memory,
            _proof,
        ];
        Array.ForEach(options, Command.Add);
        _checkpoint = new CheckpointOptions(Command);
        _sharing = new SharingOptions(Command);
    }

    public override int Run(ParseResult args, Session session)
    {
        var options = _checkpoint.AddTo(_list.Apply(args, ReadOptions(args)), args) with { Logger = session };
        var competes = session.HasOwnExitCodes = args.GetValue(_competition);
        if (competes && (args.GetValue(_json) || options.Solutions is not null || options.Valuation != Valuation.Sum))
            throw new UsageException("--competition does not go with --json, --solutions or --valuation");
        if (options.ProofPath is not null)
            ProofFile.CheckSupport(options);
        var cluster = _sharing.Submission(args, options, _input.Path(args));
        var output = Options.Writable(args.GetValue(_output), _input.Path(args));
        if (output is not null && options.ProofPath is { } proof && Path.GetFullPath(proof) == Path.GetFullPath(output))
            throw new UsageException("--proof and --output name the same file");
        TimeSpan? Left() =>
            args.GetValue(_timeLimit) is { } limit && !_sharing.IsTask(args)
                ? TimeSpan.FromSeconds(Math.Max(0, limit - session.Elapsed.TotalSeconds))
                : null;
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(session.Stop);
        if (Left() == TimeSpan.Zero)
            reading.Cancel();
        else if (Left() is { TotalDays: < 20 } left)
            reading.CancelAfter(left);
        Network network;
        try
        {
            network = _replan.Fixed(args, _input.Load(args, session, reading.Token));
            options = _sharing.IsTask(args) ? options : _replan.WithStart(args, options, network, session, reading.Token);
        }
        catch (InputException error) when (competes && error.IsUnsupported)
        {
            CompetitionPrinter.Write("s UNSUPPORTED\n");
            throw;
        }
        catch (OperationCanceledException) when (competes)
        {
            CompetitionPrinter.Write(CompetitionOutput.StatusLine(SolveStatus.Unknown));
            return ExitCode.Ended;
        }
        catch (OperationCanceledException)
        {
            return Print(null, new SolveResult { Message = "stopped while reading the file" }, session.Elapsed);
        }

        options = options with
        {
            TimeLimit = Left(),
            Shared = cluster?.Submitter,
            UpperBound = args.GetValue(_upperBound) is { } bound ? network.Units.ToUpperBound(bound) : null,
            Target = args.GetValue(_target) is { } target ? network.Units.ToTarget(target) : null,
        };
        if (_sharing.IsTask(args))
            return _sharing.RunTask(args, network, options, session.Stop);
        var start = session.Elapsed;
        using var progress = new ProgressDisplay(network, session, output) { Note = () => cluster?.Progress };
        using var competition = competes ? new CompetitionPrinter(network, progress, session.Stop) : null;
        int code;
        string? lostProof;
        try
        {
            var result = Solver.Solve(network, options, competition ?? (IProgress<Improvement>)progress, session.Stop);
            progress.Finish();
            (code, lostProof) = (competition?.Answer(result) ?? Print(network, result, start), result.ProofFailure);
        }
        catch (SolverFaultException fault)
        {
            progress.Finish();
            _ = competition?.Answer(fault.Result) ?? Print(network, fault.Result, start);
            throw;
        }

        if (cluster?.Failure is { } cause)
            throw new UsageException(cause);
        if (progress.WriteFailure is { } failure)
            throw new UsageException($"{output}: {failure}");
        return lostProof is null ? code : throw new UsageException($"{options.ProofPath}: the proof could not be written ({lostProof})");

        int Print(Network? solved, SolveResult result, TimeSpan began)
        {
            new ResultPrinter(_input.Instance(args, solved), options, solved, result, began).Print(args.GetValue(_json));
            return ExitCode.Ended;
        }
    }

    /// <summary>Refuses the arguments that a run would refuse.</summary>
    public void Validate(string[] arguments)
    {
        var args = Command.Parse(arguments);
        if (args.Errors.Count > 0)
            throw new UsageException(args.Errors[0].Message);
        if (_checkpoint.AddTo(_list.Apply(args, ReadOptions(args)), args).CheckpointDirectory is not null)
            throw new UsageException($"the runs of a comparison cannot share a {CheckpointOptions.Name}");
        _sharing.Submission(args, new(), "");
    }

    private SolverOptions ReadOptions(ParseResult args)
    {
        var defaults = new SolverOptions();
        var method = args.Chosen(_method, defaults.Method);
        void OnlyWith(Option<string> option, params Method[] methods)
        {
            if (args.GetValue(option) is not null && !methods.Contains(method))
                throw new UsageException(
                    $"{option.Name} goes only with --method {string.Join(" or ", methods.Select(m => Options.Word(m)))}"
                );
        }

        OnlyWith(_proof, Method.Auto, Method.Edac, Method.Core, Method.Resolution);
        OnlyWith(_search, Method.Bnb, Method.Edac);
        if (args.GetValue(_backend) != "cpsat")
            OnlyWith(_backend, Method.Gmr, Method.Complete, Method.CompleteNoMuc, Method.HittingSet);
        if (method != Method.Edac || args.GetValue(_consistency) != "edac")
            OnlyWith(_consistency, Method.Bnb);
        return new SolverOptions
        {
            Method = method,
            Backend = args.Chosen(_backend, defaults.Backend),
            Consistency = args.Chosen(_consistency, defaults.Consistency),
            Search = args.Chosen(_search, defaults.Search),
            Valuation = args.Chosen(_valuation, defaults.Valuation),
            Threads = args.GetValue(_threads) ?? (_sharing.IsOn(args) ? 1 : defaults.Threads),
            Seed = args.GetValue(_seed) ?? defaults.Seed,
            MemoryBudget = (long?)args.GetValue(_memory) << 20 ?? defaults.MemoryBudget,
            ProofPath = Options.Writable(args.GetValue(_proof), _input.Path(args)),
        };
    }
}
