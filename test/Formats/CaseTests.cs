using System.Globalization;

namespace MucWcsp.Tests;

/// <summary>The small files in Fixtures/cases, each with the result that expected.tsv gives and explains.</summary>
public class CaseTests
{
    public static IEnumerable<string[]> Rows => File.ReadLines(PathOf("expected.tsv")).Skip(1).Select(line => line.Split('\t'));

    public static string PathOf(string file) => Paths.Fixture(Path.Combine("cases", file));

    public static TheoryData<string, string, string> Cases()
    {
        TheoryData<string, string, string> cases = [];
        foreach (var row in Rows)
            cases.Add(row[0], row[1], row[2]);
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EachCaseGivesItsResult(string file, string command, string expected)
    {
        if (expected == "refused")
        {
            Assert.InRange(Assert.Throws<InputException>(() => NetworkFile.Load(PathOf(file))).Line, 1, 2);
            return;
        }

        var network = NetworkFile.Load(PathOf(file));
        if (command == "convert")
            network = Scratch.Parse(WriterTests.Written(network, NetworkFormat.Cfn), "a.cfn");
        var cost =
            command == "check"
                ? network.Evaluate(SolutionFile.Load(PathOf(file + ".sol"), network))
                : Enumeration.AssertSolves(network, new() { TimeLimit = TimeSpan.FromMinutes(2) }).Cost!.Value;
        Assert.Equal(decimal.Parse(expected, CultureInfo.InvariantCulture), network.Units.ToFileUnits(cost));
    }
}
