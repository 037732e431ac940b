namespace MucWcsp.Tests;

public class ReaderTests
{
    [Theory]
    [InlineData("a.wcsp", "", 1, "the end of the file")]
    [InlineData("a.wcsp", "a 2 2 1 9\n2 2\n2 0 1 0 2\n0 0 1\n1 1", 5, "a tuple's cost")]
    [InlineData("a.wcsp", "a 1 2 2 9\n2\n1 0 0 0\n", 3, "expected 2 cost functions")]
    [InlineData("a.wcsp", "a 1 2 1 9\n2\n1 0 0 0\n1 0 0 0\n", 4, "the end of the file after")]
    [InlineData("a.wcsp", "a 1 2 1 9\r2\r1 1 0 0\r", 3, "a variable index (0), found '1'")]
    [InlineData("a.wcsp", "a 1 2 1 9\r\n2\r\n1 0 0 1\r\n2 1\r\n", 4, "a value index (0 to 1), found '2'")]
    [InlineData("a.wcsp", "a 1 2 1 9\n2\n1 0 0 1\n1 -4\n", 4, "found '-4'")]
    [InlineData("a.wcsp", "a 1 2 1 9\n2\n1 0 0 1\n1 9223372036854775808\n", 4, "fits 64 bits")]
    [InlineData("a.wcsp", "a 2 2 1 9\n2 2\n2 0 1 -1 saldiff var 1\n", 3, "the nearest is 'salldiff'")]
    [InlineData("a.wcsp", "a 2 2 1 9\n2 2\n2 0 1 0 -1\n", 3, "shared table 1")]
    [InlineData("a.wcsp", "a 2 3 2 9\n2 3\n-1 0 0 0\n1 1 0 -1\n", 4, "domain sizes of shared table 1")]
    [InlineData("a.wcsp", "a 2 2 1 9\n2 2\n2 1 1 0 0\n", 3, "x1 twice")]
    [InlineData("a.wcsp", "a 99999999999 2 1 9\n", 1, "the number of variables")]
    [InlineData("a.wcsp", "a 1 2 1 9\n2000000\n", 2, "limit")]
    [InlineData("a.cfn", "{problem {a <9}\nvariables {x [p q]}\nfunctions {f {scope [y] costs [0 1]}}}", 3, "found 'y'")]
    [InlineData("a.cfn", "{problem {a <9}\nvariables {x 2}\nfunctions {f {scope [x] costs [0]}}}", 3, "expected 2 costs")]
    [InlineData("a.cfn", "{problem {a <9}\nvariables {x 2}\nfunctions {f {scope [x] costs g}}}", 3, "found 'g'")]
    [InlineData("a.cfn", "{problem {a <9}\nvariables {x 2}\nfunctions {f {scope [x] costs [0 1]}", 3, "the end of the file")]
    [InlineData("a.cfn", "{problem {a 9}", 1, "a bound such as")]
    [InlineData("a.wcnf", "p wcnf 2 2 9\n1 1 0\n", 2, "expected 2 clauses")]
    [InlineData("a.cnf", "p cnf 2 1\n1 3 0\n", 2, "(-2 to 2), found '3'")]
    [InlineData("a.wcnf", "h 1 2 0\n3 -1", 2, "the closing 0")]
    [InlineData("a.uai", "MARKOV\n1\n2\n1\n1 0\n2\n0.5 -0.5\n", 7, "not negative")]
    public void ABrokenFileIsRefusedWithItsLineAndCause(string name, string text, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Scratch.Parse(text, name));
        Assert.StartsWith($"{name}:{line}: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void NothingIsAllocatedOnAHeadersWord()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InputException>(() => Scratch.Parse("a 10000000 9 100000000 9\n2"));
        Assert.Throws<InputException>(() => Scratch.Parse("a 2 9999 1 9\n9999 9999\n2 0 1 0 99999999\n0 0 1"));
        Assert.Throws<InputException>(() => Scratch.Parse("MARKOV 2 9999 9999 1 2 0 1 99980001 1", "a.uai"));
        Assert.Contains(
            "nested",
            Assert.Throws<InputException>(() => Scratch.Parse(new string('{', 100_000), "a.cfn")).Cause,
            StringComparison.Ordinal
        );
        Assert.Equal(1, Scratch.Parse("a 3 999999 1 9\n999999 999999 999999\n3 0 1 2 1 0").Evaluate([5, 6, 7]));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    [Fact]
    public void SharedTablesConstantsAndRepeatedTuplesAreRead()
    {
        var log = new ListLogger();
        var network = Scratch.Parse("a 3 2 3 99\n2 2 2\n0 7 0\n-2 0 1 1 2\n0 1 5\n0 1 3\n2 2 1 1 -1\n", options: new() { Logger = log });
        Assert.Equal((13, 9), (network.Evaluate([0, 1, 0]), network.Evaluate([1, 1, 1])));
        Assert.StartsWith("test.wcsp:4: ", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        """
            {"problem": {"name": "p", "mustbe": ">-5.00"}, "variables": {"größe": ["a", "b"], "y": ["c", "d"]},
             "functions": {"f": {"scope": ["y"], "costs": "g"}, "g": {"costs": [0.10, -0.2], "scope": ["gr\u00f6ße"]},
                           "h": {"scope": ["größe", 1], "defaultcost": -1, "costs": ["b", "c", 2.25]}}}
            """
    )]
    [InlineData("# relaxed\n{{p >-5.00} {größe [a b] y [c d]} {f {[y] g} g {[0] [.1 -.2]} h {[größe y] -1 [b 0 2.25]}}}")]
    public void CfnKeepsNamesExactDecimalsAndTheSense(string text)
    {
        var network = Scratch.Parse(text, "no-extension");
        var result = Solver.Solve(network);
        Assert.Equal("2.15", network.Units.Format(result.Cost!.Value));
        Assert.Equal(["größe=b", "y=c"], network.Variables.Select(x => $"{x.Name}={x.ValueName(result.Assignment![x.Index])}"));
        Assert.Equal(SolveStatus.Infeasible, Solver.Solve(network, new() { UpperBound = network.Units.ToUpperBound(2.15m) }).Status);
    }

    [Theory]
    [InlineData("c old\np wcnf 3 5 10\n10 1 2 0\n3 -1 0\n4 -2 0\n9 3 -3 0\n2 0\n", 5)]
    [InlineData("h 1 2 0\n3 -1 -1 0\nc new\n4 -2 0\n", 3)]
    [InlineData("p cnf 1 3\n1 0 -1\n0 1 0\n%\n0\n", 1)]
    public void MaxSatIsReadInEveryForm(string text, long optimum) => Assert.Equal(optimum, Solver.Solve(Scratch.Parse(text, "-")).Cost);

    [Fact]
    public void ALongClauseStaysSparse()
    {
        var literals = Enumerable.Range(1, 3000).ToList();
        var network = Scratch.Parse(
            $"h {string.Join(' ', literals)} 0\n{string.Concat(literals.Select(x => $"{5 + (x % 700)} -{x} 0\n"))}",
            "a.wcnf"
        );
        Enumeration.AssertSolves(network, new(), 5);
    }

    [Theory]
    [InlineData("a.uai", "0.6 0.4 4 0.9 0.1 0 1", "", 0.54)]
    [InlineData("a.uai", "0.6 0.4 4 0.9 0.1 0 1", "1 1 1", 0.4)]
    [InlineData("a.uai", "0.6 0.4 4 0.9 0.1 0 1", "1\n2 0 0 1 1", 0.06)]
    [InlineData("a.LG", "1 0 4 -1 0.5 -inf 0", "0", 4.481689)]
    public void UaiGivesTheMostProbableAssignment(string name, string tables, string evidence, double probability)
    {
        using var scratch = new Scratch();
        scratch.Write(name + ".evid", evidence);
        var network = NetworkFile.Load(scratch.Write(name, $"BAYES 2 2 2 2 1 0 2 0 1 2 {tables}"));
        Assert.Equal(probability, Math.Exp(-(double)network.Units.ToFileUnits(Solver.Solve(network).Cost!.Value)), 5);
    }
}
