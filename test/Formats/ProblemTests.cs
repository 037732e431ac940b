using System.Globalization;
using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>.spot files and CELAR folders.</summary>
public sealed class ProblemTests : IDisposable
{
    private const string Day = "2\n7 5 2 1 451.1499999999842 3 0\n9 4 1 13 100 42510 1\n2\n2 9 7 13 3\n551.15\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void EveryPlanIsWorthWhatTheFilesSayAndTheBestIsFound()
    {
        HashSet<(PlanObjective?, SolveStatus)> seen = [];
        foreach (var seed in Seeds.UpTo(144))
        {
            var problem = RandomProblems.Any(seed);
            var network = problem.Load(_scratch);
            foreach (var plan in Enumeration.Tuples(network.Sizes))
            {
                var named = network.Variables.Select(x => long.Parse(x.ValueName(plan[x.Index]), CultureInfo.InvariantCulture));
                decimal? worth = network.Evaluate(plan) is < Cost.Forbidden and var cost ? network.Units.ToFileUnits(cost) : null;
                Assert.Equal((seed, (decimal?)problem.Worth([.. named])), (seed, worth));
            }

            Method[] methods = [Method.Auto, Method.Edac, Method.Complete];
            seen.Add((network.Objective, Enumeration.AssertSolves(network, new() { Method = methods[seed / 4 % 3], Threads = 1 }).Status));
        }

        Assert.Equal(7, seen.Count);
    }

    [Fact]
    public void AWrittenNetworkHasTheSameOptimum()
    {
        foreach (var seed in Seeds.UpTo(80))
        {
            var network = RandomProblems.Any(seed).Load(_scratch);
            var optimum = Enumeration.Optimum(network);
            var options = new SolverOptions { Method = Method.Edac, Threads = 1 };
            Enumeration.AssertSolves(Scratch.Parse(WriterTests.Written(network, NetworkFormat.Wcsp)), options, optimum);
            var named = Scratch.Parse(WriterTests.Written(network, NetworkFormat.Cfn), "a.cfn");
            Assert.Equal(
                optimum is null ? null : network.Units.Format(optimum.Value),
                Solver.Solve(named, options).Cost is { } cost ? named.Units.Format(cost) : null
            );
        }
    }

    [Theory]
    [InlineData("1 2 C > 5", "1 1", "least largest value", PlanObjective.Span)]
    [InlineData("1 2 C > 5 0", "1 1 10 0", "The frequency SPAN.", PlanObjective.Span)]
    [InlineData("1 2 C > 5", "1 1", "number of values", PlanObjective.Order)]
    [InlineData("1 2 C > 5 1", "1 1", "span, a1=3, b1=2.", PlanObjective.Interference)]
    [InlineData("1 2 C > 5", "1 1 10 1", "span\nB1 = 2", PlanObjective.Interference)]
    public void TheFilesImplyAnObjective(string constraint, string link, string prose, PlanObjective objective) =>
        Assert.Equal(objective, NetworkFile.Load(Folder(("ctr", constraint), ("var", $"{link}\n2 1"), ("cst", prose))).Objective);

    [Theory]
    [InlineData("dom", "1 3 10 20", "dom.txt:1: expected 3 frequencies in domain 1, found 2")]
    [InlineData("dom", "1 1 10\n\n1 1 20", "dom.txt:3: domain 1 is listed twice")]
    [InlineData("var", "1 1\n2 4", "var.txt:2: there is no domain 4")]
    [InlineData("var", "1 1\r\n1 1", "var.txt:2: link 1 is listed twice")]
    [InlineData("var", "1\n2 1", "var.txt:1: expected a domain's id, found the end of the line")]
    [InlineData("var", "", "var.txt:1: expected a link")]
    [InlineData("ctr", "1 3 C > 5", "ctr.txt:1: there is no link 3")]
    [InlineData("ctr", "1 2 C < 5", "ctr.txt:1: expected = or >, found '<'")]
    [InlineData("ctr", "1 2 C > 5 2", "ctr.txt:1: priority 2 needs a price")]
    [InlineData("ctr", "1 2 C > 5 1 1", "ctr.txt:1: expected the end of the line")]
    [InlineData("cst", "prices\na1 = 1,000", "cst.txt:2: expected the price a1")]
    [InlineData("cst", "a1 = 1 000", "cst.txt:1: expected the price a1")]
    [InlineData("cst", "a1 = 1\na1 = 2", "cst.txt:2: a1 is both 1 and 2")]
    public void ABadFolderIsRefusedWithFileLineAndCause(string part, string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => NetworkFile.Load(Folder((part, text)))).Message);

    [Theory]
    [InlineData("551.15\n", "", ":5: expected 2 constraints")]
    [InlineData("2 9 7 13 3", "2 9 8 13 3", ":5: there is no photograph 8")]
    [InlineData("13 3\n", "13 2\n", ":5: photograph 7 has no camera 2")]
    [InlineData("13 3\n", "13\n", ":5: expected a camera of a forbidden tuple, found the end of the line")]
    [InlineData("9 4", "7 4", ":3: photograph 7 is listed twice")]
    [InlineData("451.1", "451,1", ":2: expected a use of the recorder")]
    [InlineData("551.15\n", "551.15\n2 9 7 13 1", ":7: expected the end of the file")]
    public void ABadDayIsRefusedWithLineAndCause(string before, string after, string message) =>
        Assert.Contains(
            "a.spot" + message,
            Assert.Throws<InputException>(() => Scratch.Parse(Day.Replace(before, after), "a.spot")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void UsesAreAddedExactlyAndADayIsToldFromItsContent()
    {
        Assert.Equal(0, Scratch.Parse(Day, "-").Evaluate([0, 0]));
        Assert.Equal(Cost.Forbidden, Scratch.Parse(Day, "-", new() { Capacity = 551.149m }).Evaluate([0, 0]));
        Assert.Null(Scratch.Parse("2\n1 2 0 9\n2\n", "-").Objective);
    }

    [Fact]
    public void AnOptionOfAnotherFormatIsRefused()
    {
        Assert.Throws<InputException>(() => Scratch.Parse(Day, "a.spot", new() { Objective = PlanObjective.Span }));
        Assert.Throws<InputException>(() => NetworkFile.Load(Folder(), new() { Capacity = 1 }));
        Assert.Contains("name their folder", Assert.Throws<InputException>(() => NetworkFile.Load(_scratch["net/var.txt"])).Cause);
    }

    [Fact]
    public void HugeDomainsAreRefusedBeforeTheirTableIsMade()
    {
        var folder = Folder(("dom", $"1 20000 {string.Join(' ', Enumerable.Range(0, 20_000))}"));
        Assert.Contains("limit", Assert.Throws<InputException>(() => NetworkFile.Load(folder)).Cause);
    }

    [Theory]
    [InlineData(PlanObjective.Order, 4)]
    [InlineData(PlanObjective.Span, 3)]
    public void EqualTablesAreShared(PlanObjective objective, int tables)
    {
        var folder = Folder(("dom", "1 2 10 20\n2 2 10 20"), ("var", "1 1\n2 2\n3 1"), ("ctr", "1 2 C > 5\n3 1 C > 9"));
        var network = NetworkFile.Load(folder, new() { Objective = objective });
        Assert.Equal(tables, Decomposer.Of(network, network.UpperBound).Tables.Select(f => f.Table).Distinct().Count());
    }

    [Needs("shared")]
    public void ThePublicFilesAreReadWithoutAWarning()
    {
        var logger = new ListLogger();
        foreach (var row in File.ReadLines(Paths.Shared("instances/originals.tsv")).Skip(1).Select(line => line.Split('\t')))
        {
            var network = NetworkFile.Load(Paths.Shared($"instances/{row[0]}"), new() { Logger = logger });

            // The prose of scen04 asks for the span, and the literature reports its order.
            var expected = row[0].EndsWith("scen04", StringComparison.Ordinal) ? "span" : row[1];
            Assert.Equal(char.IsLetter(expected[0]) ? expected : "weight", $"{network.Objective}", ignoreCase: true);
            Assert.InRange(network.Functions.Count(function => function is not TableFunction), 0, 1);
        }

        Assert.Empty(logger.Warnings);
    }

    private string Folder(params (string Part, string Text)[] changes)
    {
        (string, string)[] usual = [("dom", "1 2 10 20"), ("var", "1 1\n2 1"), ("ctr", "1 2 C > 5 1"), ("cst", "a1 = 7")];
        foreach (var (part, text) in usual.Concat(changes))
            _scratch.Write($"net/{part}.txt", text);
        return _scratch["net"];
    }
}
