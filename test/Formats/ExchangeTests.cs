using System.Globalization;
using System.Text.RegularExpressions;

namespace MucWcsp.Tests;

/// <summary>toulbar2 reads what we write, and we read what it writes.</summary>
public sealed class ExchangeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Needs("toulbar2")]
    public void EveryKeywordConvertsToACfnFileWithTheSameOptimum()
    {
        HashSet<string> seen = [];
        foreach (var seed in Seeds.UpTo(25 * RandomKeywords.Families))
        {
            var random = new Random(~seed);
            var network = Scratch.Parse(RandomKeywords.Wcsp(seed, random.Next(2, 6), random.Next(2, 5), isInterval: random.Next(2) == 0));
            seen.Add(network.Functions[0].Call!.Keyword);
            AssertSameOptimum(network);
        }

        Assert.Empty(Keywords.KeywordSchema.Keywords.Except(seen));
    }

    [Needs("toulbar2")]
    public void EveryCaseConvertsToACfnFileWithTheSameOptimum()
    {
        foreach (var row in CaseTests.Rows.Where(row => row[2] != "refused" && !row[0].StartsWith("knapsack", StringComparison.Ordinal)))
            if (NetworkFile.Load(CaseTests.PathOf(row[0])) is { Variables.Count: > 0 } network)
                AssertSameOptimum(network);
    }

    [Needs("toulbar2")]
    public void UnitsAndBoundsThatToulbar2RefusesAreWrittenAnotherWay()
    {
        const string Rest = "variables {a 3 b 3} functions {f {[a] [2 -1 0]} g {[b] [0 1 -4]} h {[a b] > [0 0]}}}";
        foreach (var bound in new[] { "<inf", "<9000000000000000000", "<9.25", ">-9" })
            AssertSameOptimum(Scratch.Parse($"{{problem {{p {bound}}} {Rest}", "a.cfn"));
    }

    [Needs("toulbar2")]
    public void DaysAndFoldersConvertToFilesWithTheSameOptimum()
    {
        foreach (var seed in Seeds.UpTo(32))
        {
            var network = RandomProblems.Any(seed).Load(_scratch);
            AssertSameOptimum(network);
            AssertSameOptimum(network, NetworkFormat.Wcsp);
        }
    }

    [Needs("toulbar2")]
    public void SolutionsAreReadInEveryStyle()
    {
        _scratch.Write(
            "both.cfn",
            """
            {problem {name p mustbe <99} variables {a [p q] b 2 c [r s] d 2} functions {f {scope [a c] costs [5 2 3 1]}
            g {scope [a b c d] type wamong params {metric lin cost 3 values [1] min 3 max 3}}}}
            """
        );
        string[] files = ["check-auxiliary-values.wcsp", "check-value-names.cfn"];
        foreach (var path in files.Select(CaseTests.PathOf).Append(_scratch["both.cfn"]))
        {
            var network = NetworkFile.Load(path);
            foreach (var style in new[] { "-w=1", "-w=2", "-w=3" })
            {
                _scratch.Execute("toulbar2", path, style, "-w=a.sol");
                Assert.Equal(Enumeration.Optimum(network), network.Evaluate(SolutionFile.Load(_scratch["a.sol"], network)));
                _scratch.Execute("toulbar2", path, style, "-w=a.sol", "-a");
                Assert.NotEqual(Cost.Forbidden, network.Evaluate(SolutionFile.Load(_scratch["a.sol"], network)));
            }
        }
    }

    private void AssertSameOptimum(Network network, NetworkFormat format = NetworkFormat.Cfn)
    {
        var (file, units) = format == NetworkFormat.Cfn ? ("a.cfn", network.Units) : ("a.wcsp", new CostUnits());
        NetworkFile.Save(network, _scratch[file], format);
        var output = _scratch.Execute("toulbar2", file).Output;
        var found = Regex.Match(output, @"Optimum: (\S+)").Groups[1].Value;
        Assert.True(found != "" || output.Contains("No solution", StringComparison.Ordinal), $"{network.Name}: {output}");
        Assert.Equal(
            (network.Name, Enumeration.Optimum(network) is { } optimum ? units.ToFileUnits(optimum) : (decimal?)null),
            (network.Name, found == "" ? null : decimal.Parse(found, CultureInfo.InvariantCulture))
        );
    }
}
