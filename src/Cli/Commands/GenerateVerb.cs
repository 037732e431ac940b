using System.CommandLine;
using MucWcsp.Celar;
using MucWcsp.Generators;
using MucWcsp.Spot;

namespace MucWcsp.Cli.Commands;

internal sealed class GenerateVerb : Verb
{
    private const long MostTuples = 100_000_000;

    private readonly Argument<string> _kind = new Argument<string>("KIND") { Description = "The class of network." }.AcceptOnlyFromAmong(
        "maxcsp",
        "max2sat",
        "spot",
        "celar"
    );
    private readonly Option<int?> _variables = Options.Number(
        "--variables",
        "N",
        "Default: 20 for maxcsp, 50 for max2sat, 120 for spot, 16 for celar.",
        2,
        1_000_000
    );
    private readonly Option<int?> _values = Options.Number(
        "--values",
        "D",
        "The domain size. Default: 10 for maxcsp, 12 for celar.",
        1,
        1000
    );
    private readonly Option<int?> _constraints = Options.Number(
        "--constraints",
        "E",
        "For maxcsp, default 2.35 N; for max2sat the clauses, default 4 N.",
        0,
        10_000_000
    );
    private readonly Option<int?> _tightness = Options.Number(
        "--tightness",
        "T",
        "For maxcsp: the violating tuples of a constraint. Default: 70% of all.",
        0,
        1_000_000
    );
    private readonly Option<int?> _seed = Options.Seed();
    private readonly Option<string> _output = new("--output")
    {
        HelpName = "FILE",
        Description = "A .wcsp or .cfn file; for spot also a .spot file, and for celar a folder. Default: .wcsp on standard output.",
    };
    private readonly Option<string> _objective = ProblemOptions.ObjectiveOption("For a folder: its objective. Default: interference.");

    public GenerateVerb()
        : base(
            "generate",
            "Make a seeded random network.",
            "generate spot --variables 500 --seed 1 --output spot.wcsp",
            "generate celar --variables 40 --objective order --output links",
            "generate maxcsp --variables 20 --values 10 --constraints 47 --tightness 70"
        )
    {
        _constraints.Aliases.Add("--clauses");
        Command.Add(_kind);
        Array.ForEach<Option>([_variables, _values, _constraints, _tightness, _seed, _output, _objective], Command.Add);
    }

    public override int Run(ParseResult args, Session session)
    {
        var (kind, seed, path) = (args.GetRequiredValue(_kind), args.GetValue(_seed) ?? 0, args.GetValue(_output) ?? "-");
        var isNewFolder = path is not ("-" or "") && !Path.HasExtension(path) && !File.Exists(path);
        var isFolder = kind == "celar" && (isNewFolder || Directory.Exists(path));
        var objective = ProblemOptions.Named(args.GetValue(_objective));
        if (objective is not null && !isFolder)
            throw new UsageException($"{_objective.Name} goes only with celar and an --output folder");
        var (n, d) = Size(args, kind);
        T Await<T>(Func<T> make) => Task.Run(make).WaitAsync(session.Stop).GetAwaiter().GetResult();
        if (isFolder)
        {
            CelarWriter.Write(Await(() => GenerateProblem.Celar(n, d, objective ?? PlanObjective.Interference, seed)), path);
        }
        else if (kind == "spot" && NetworkFile.FormatOf(path) == NetworkFormat.Spot && !NetworkFile.IsArchive(path))
        {
            AtomicFile.WriteText(Options.Writable(path)!, text => SpotWriter.Write(Await(() => GenerateProblem.Spot(n, seed)), text));
        }
        else
        {
            var format = ConvertVerb.OutputFormat(path, null);
            ConvertVerb.Write(Await(() => Make(args, kind, n, d, seed)), path, format);
        }

        return ExitCode.Ended;
    }

    /// <summary>The numbers of variables and of values.</summary>
    private (int, int) Size(ParseResult args, string kind)
    {
        Option<int?>[] unused = kind switch
        {
            "maxcsp" => [],
            "max2sat" => [_values, _tightness],
            "celar" => [_constraints, _tightness],
            _ => [_values, _constraints, _tightness],
        };
        if (Array.Find(unused, option => args.GetValue(option) is not null) is { } stray)
            throw new UsageException($"{stray.Name} does not go with {kind}");
        var n = args.GetValue(_variables)
            ?? kind switch
            {
                "maxcsp" => 20,
                "max2sat" => 50,
                "spot" => 120,
                _ => 16,
            };
        return (n, args.GetValue(_values) ?? (kind == "celar" ? 12 : 10));
    }

    private Network Make(ParseResult args, string kind, int n, int d, int seed)
    {
        int AtMost(Option<int?> option, long byDefault, long most) =>
            args.GetValue(option) is not { } given ? (int)Math.Min(byDefault, most)
            : given <= most ? given
            : throw new UsageException($"{option.Name} can be at most {most} here");

        var pairs = (long)n * (n - 1) / 2;
        return kind switch
        {
            "maxcsp" => Generate.MaxCsp(
                n,
                d,
                AtMost(_constraints, n * 235L / 100, Math.Min(pairs, MostTuples / (d * d))),
                AtMost(_tightness, d * d * 7 / 10, d * d),
                seed
            ),
            "max2sat" => Generate.Max2Sat(n, AtMost(_constraints, 4 * n, 4 * pairs), seed),
            "spot" => Generate.Spot(n, seed),
            _ => Generate.Celar(AtMost(_variables, n, MostTuples / (20 * d * d)), d, seed),
        };
    }
}
