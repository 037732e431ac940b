// A program as a user of release 0.1.0 wrote it. It touches the whole public API of that release, and is never edited: it must
// build and run as it is against every later library.
using System.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using MucWcsp;

var folder = Directory.CreateTempSubdirectory().FullName;
ILogger logger = NullLogger.Instance;

// Building
var builder = new NetworkBuilder(name: "meeting");
int day = builder.AddNamedVariable(name: "day", values: ["Mon", "Tue"]);
int room = builder.AddVariable(domainSize: 2, name: "room");
Network network = builder
    .AddTable(scope: [room], costs: [0, 3], name: "rent")
    .AddSparseTable(scope: [day, room], defaultCost: 1, tuples: [(Tuple: [0, 0], Cost: Cost.Forbidden)], name: "clash")
    .Build(upperBound: 100);
var plain = new NetworkBuilder();
Expect(plain.AddTable([plain.AddVariable(1)], [2]).AddSparseTable([0], 1, []).Build() is { Name: "network", UpperBound: > 3 });

Variable variable = network.Variables[day];
CostFunction function = network.Functions[0];
Expect(network is { Name: "meeting", UpperBound: 100 } && network.Evaluate(assignment: [1, 1]) == 4);
Expect(variable is { Index: 0, Name: "day", DomainSize: 2 } && variable.ValueName(value: 1) == "Tue");
Expect(function is { Name: "rent", Scope: [1] } && function.CostOf(tuple: [1]) == 3);
Expect(Cost.Add(a: Cost.Forbidden, b: 1) == long.MaxValue);

// Files
NetworkFile.Save(network: network, path: $"{folder}/a.cfn", format: NetworkFormat.Cfn);
Expect(NetworkFile.Load($"{folder}/a.cfn").Variables[0].Name == "day");
using var written = new MemoryStream();
NetworkFile.Write(network: network, stream: written, format: NetworkFormat.Wcsp);
Expect(NetworkFile.Read(new MemoryStream(written.ToArray()), "a.wcsp").Evaluate([1, 0]) == 1);
Expect(Parse("p cnf 1 1\n1 0\n", NetworkFormat.Wcnf).Evaluate([0]) == 1);
Expect(Parse("MARKOV 1 2 1 1 0 2 -1 -2", NetworkFormat.Lg).Units.IsEnergy);

File.WriteAllText($"{folder}/a.uai", "MARKOV 1 2 1 1 0 2 0.5 0.5");
File.WriteAllText($"{folder}/seen", "1 0 1");
var load = new LoadOptions { Format = NetworkFormat.Uai, Evidence = $"{folder}/seen", Logger = logger };
Expect(NetworkFile.Load(path: $"{folder}/a.uai", options: load, cancellationToken: default).Evaluate([0]) == Cost.Forbidden);
Expect(load is { Format: NetworkFormat.Uai, Evidence: not null, Logger: not null } && load.ToString().Contains("Uai"));
Expect(load == load with { } && load != new LoadOptions() && load.Equals(load with { }) && load.Equals((object)load));
Expect(load.GetHashCode() == (load with { }).GetHashCode());

CostUnits units = Parse("{{p >0.0} {x 2} {f {[x] [1.5 2.5]}}}", NetworkFormat.Cfn).Units;
long target = units.ToTarget(value: 2.5m);
Expect(units is { Decimals: 1, Maximize: true, IsEnergy: false } && units.ToUpperBound(value: 2.5m) == target);
Expect(units.ToFileUnits(cost: target) == 2.5m && units.Format(cost: target) == "2.5");

SolutionFile.Save(path: $"{folder}/a.sol", assignment: [1, 0]);
int[] saved = SolutionFile.Load(path: $"{folder}/a.sol", network: network);
Expect(saved is [1, 0]);

// Solving
var options = new SolverOptions
{
    Method = Method.Auto,
    Backend = Backend.CpSat,
    Consistency = Consistency.Edac,
    Search = SearchStrategy.Hbfs,
    Valuation = Valuation.Sum,
    TimeLimit = TimeSpan.FromMinutes(1),
    Threads = 1,
    Seed = 7,
    UpperBound = 50,
    Target = null,
    MemoryBudget = 1 << 26,
    ProofPath = null,
    Logger = logger,
};
Expect(options is { Method: Method.Auto, Backend: Backend.CpSat, Consistency: Consistency.Edac, Search: SearchStrategy.Hbfs });
Expect(options is { Valuation: Valuation.Sum, TimeLimit: not null, Threads: 1, Seed: 7, UpperBound: 50, Target: null });
Expect(options is { MemoryBudget: 1 << 26, ProofPath: null, Logger: not null } && options.ToString().Contains("Seed"));
Expect(options == options with { } && options != new SolverOptions() && options.Equals(options with { }));
Expect(options.Equals((object)options) && options.GetHashCode() == (options with { }).GetHashCode());

List<Improvement> steps = [];
SolveResult result = Solver.Solve(network: network, options: options, progress: new Listener(steps.Add), cancellationToken: default);
Expect(result is { Status: SolveStatus.Optimal, Cost: 1, LowerBound: 1, Assignment: [1, 0], Message: null, Trace.Count: > 0 });
Expect(result.Elapsed >= TimeSpan.Zero && result.Statistics["nodes"] >= 0);
Improvement step = steps.Last(step => step.Assignment is not null);
Expect(step is { Cost: 1, LowerBound: <= 1, Engine.Length: > 0, Assignment: [1, 0] } && step.Elapsed >= TimeSpan.Zero);
Expect(step == step with { } && !(step != step with { }) && step.Equals(step with { }) && step.Equals((object)step));
Expect(step.GetHashCode() == (step with { }).GetHashCode() && step.ToString().Contains("Engine"));

Method[] methods =
[
    Method.Auto, Method.Gmr, Method.Complete, Method.CompleteNoMuc, Method.HittingSet, Method.Edac, Method.Bnb, Method.Resolution,
];
Consistency[] consistencies =
[
    Consistency.Nc, Consistency.Ac3, Consistency.Ac2001, Consistency.AcStar3, Consistency.AcStar2001, Consistency.Dac,
    Consistency.Fdac, Consistency.Edac,
];
foreach (var method in methods)
    Expect(Solver.Solve(network, options with { Method = method }).Cost >= 1);
foreach (var consistency in consistencies)
{
    var dfs = Solver.Solve(network, options with { Method = Method.Bnb, Consistency = consistency, Search = SearchStrategy.Dfs });
    Expect(dfs is { Cost: 1, RootLowerBound: null or <= 1 });
}

Expect(Solver.Solve(network).Cost == 1);
Expect(Solver.Solve(network, options with { Method = Method.Complete, Backend = Backend.CpSatOnly }).Cost == 1);
Expect(Solver.Solve(network, options with { UpperBound = 1 }).Status == SolveStatus.Infeasible);
Expect(Solver.Solve(network, options with { Target = 4 }).Status is SolveStatus.Feasible or SolveStatus.Optimal);
Expect(Solver.Solve(network, options with { Valuation = Valuation.Max }).Cost == 1);
Expect(Solver.Solve(network, options with { Valuation = Valuation.Lex }).CostProfile![0] is { Cost: 1, Count: 1 });
Solver.Solve(network, options with { Method = Method.Resolution, ProofPath = $"{folder}/a.proof" });
Expect(File.Exists($"{folder}/a.proof"));

// A program holds the numbers of the enumerations that it was compiled with.
Expect(CountUp(methods) && CountUp(consistencies) && CountUp(Backend.CpSat, Backend.CpSatOnly));
Expect(CountUp(SearchStrategy.Hbfs, SearchStrategy.Dfs) && CountUp(Valuation.Sum, Valuation.Max, Valuation.Lex));
Expect(CountUp(SolveStatus.Unknown, SolveStatus.Feasible, SolveStatus.Optimal, SolveStatus.Infeasible));
Expect(CountUp(NetworkFormat.Wcsp, NetworkFormat.Cfn, NetworkFormat.Wcnf, NetworkFormat.Uai, NetworkFormat.Lg));

// Failures
Expect(Thrown<InputException>(() => Parse("a 1 2 0 9\nx", NetworkFormat.Wcsp)) is { File: "text", Line: 2, Cause.Length: > 0 });
Expect(new InputException(file: "f", line: 3, cause: "c").Message.Contains("f:3") && new LimitException(message: "m").Message == "m");
Expect(Thrown<LimitException>(() => Solver.Solve(network, options with { Method = Method.Gmr, Valuation = Valuation.Max })) is not null);
var faulty = new Listener(_ => throw new InvalidOperationException());
Expect(Thrown<SolverFaultException>(() => Solver.Solve(network, options with { Method = Method.Gmr }, faulty))?.Result is not null);

Directory.Delete(folder, recursive: true);
Console.WriteLine("The released API holds.");

static Network Parse(string text, NetworkFormat format) =>
    NetworkFile.Read(stream: new MemoryStream(Encoding.UTF8.GetBytes(text)), name: "text", options: new() { Format = format }, default);

static bool CountUp<T>(params T[] members) => members.Index().All(member => Convert.ToInt32(member.Item) == member.Index);

static void Expect(bool holds, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(holds))] string claim = "")
{
    if (!holds)
        throw new InvalidOperationException($"This no longer holds: {claim}");
}

static T? Thrown<T>(Action action)
    where T : Exception
{
    try
    {
        action();
        return null;
    }
    catch (T error)
    {
        return error;
    }
}

internal sealed class Listener(Action<Improvement> hear) : IProgress<Improvement>
{
    public void Report(Improvement value) => hear(value);
}
