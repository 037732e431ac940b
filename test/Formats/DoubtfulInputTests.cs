namespace MucWcsp.Tests;

/// <summary>Files that bend their format are read when nothing can be lost, with a warning where there is doubt.</summary>
public class DoubtfulInputTests
{
    private const string Problem = """ "problem": {"name": "p", "mustbe": "<99"} """;
    private const string Variables = """ "variables": {"a": 2, "b": ["p", "q"]} """;
    private const string Functions = """ "functions": {"f": {"scope": ["a", "b"], "costs": [4, 3, 5, 6]}} """;
    private const string Head = "{" + Problem + "," + Variables + ",";
    private const string Pair = "a 2 3 2 50\n3 3\n1 0 0 2 1 4 2 6\n";

    [Theory]
    [InlineData("a.cnf", "", 0, "no clauses")]
    [InlineData("a.cnf", "p cnf 1 1\n1 0\n%\n0\n-1 0", 0, "after '%'")]
    [InlineData("a.wcnf", "3 1-2 0\nh 2 0\nh -1 0", 3, "no space follows '1'")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1> 0 0", 4, "no space follows '-1'")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1wsum hard 9 == 3", 4, "no space follows '-1'")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 wsum hard 9== 3", 4, "no space follows '9'")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 knapsack 1 1-1", 4, "no space follows '1'")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 >= 1 0# why", 4, null)]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 sregular var 9 1 1 0 2 0 1 3 0 1 0 0 0 1 1 0 0", 4, "state 1 is not among")]
    [InlineData("a.wcsp", "a 4 1 3 50\n1 1 1 1\n-4 0 1 2 3 2 0\n-4 3 2 1 0 5 -1\n4 1 0 2 3 9 -2", 16, null)]
    [InlineData("a.wcsp", "a 4 2 2 50\n2 1 1 1\n-4 0 1 2 3 2 1 0 0 0 0 2\n4 0 3 2 1 9 -1", 4, null)]
    [InlineData("a.wcsp", "a 3 1 2 50\n1 1 1\n-3 0 1 2 2 0\n3 2 1 0 9 -1", 4, null)]
    [InlineData("a.LG", "MARKOV 1 2 1 1 0 2 -1e400 0", 0, "read as probability zero")]
    [InlineData("a.cfn", Head + Functions, 3, "last closing bracket is missing")]
    [InlineData("a.cfn", Head + Functions + "}}", 3, "one too many")]
    [InlineData("-", "// top\n" + Head + Functions + "} // end", 3, null)]
    [InlineData("a.cfn", "{" + Variables + "," + Functions + "," + Problem + "}", 3, null)]
    [InlineData("a.cfn", Head + """ "source": {"year": 2020}, """ + Functions + "}", 3, "'source' is not part")]
    [InlineData("a.cfn", Head + """ "functions": {"comment": "none", "f": {"scope": [], "costs": [2]}}}""", 2, "'comment' is not part")]
    [InlineData("a.cfn", Head + """ "functions": [{"why": "type", "costs": [2, 3], "scope": [1.0]}]}""", 2, "'why' is not part")]
    [InlineData("a.cfn", Head + """ "functions:": {"f:": {"scope:" ["b:"], "defaultcost: 2", "costs": ["q", 1]}}}""", 1, null)]
    [InlineData("a.cfn", Head + """ "functions": [{"scope": [0, 1], "type": "MST"}]}""", 0, null)]
    [InlineData("a.cfn", Head + """ "functions": [[[0, 1], "max", [7, [["a", "v1", 2], ["b", "q", 1]]]]]}""", 2, null)]
    [InlineData("a.cfn", "{{p <9} {x1 2 2 Infinity [inf]} {{[x1] [1 2]} {[Infinity] Infinity [inf 3]}}}", 4, null)]
    [InlineData("a.cfn", "{{p <9} {x [1 0]} {{[x] 5 [1 3]}}}", 3, "read as an index")]
    [InlineData("a.cfn", "{{p <9} [2] {{[0] [1e-40 2]}}}", 0, "rounded")]
    [InlineData("a.cfn", "{{p >-9} [2] {{[0] [Infinity 2]}}}", 2, "although the file maximises")]
    public void ItIsRead(string name, string text, int optimum, string? warning)
    {
        var log = new ListLogger();
        var network = Scratch.Parse(text, name, new() { Logger = log });
        Assert.Equal(optimum, network.Units.ToFileUnits(Enumeration.Optimum(network)!.Value));
        if (warning is null)
            Assert.Empty(log.Warnings);
        else
            Assert.Contains(warning, Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a.wcnf", "1 1 0\n%\n1 -1 0", "the end of the file after '%'")]
    [InlineData("a.wcnf.gz", "", "cut off")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 gcc 0 1 0 3", "a delta cost other than zero")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 alldiff 1 2 1 0 3", "a delta cost other than zero")]
    [InlineData("a.wcsp", Pair + "2 0 1 -1 wcsp 0 9 0 0 i 2 3 0 9 3 2", "their domain sizes")]
    [InlineData("a.cfn", Head, "the end of the file")]
    [InlineData("a.cfn", Head + "}", "expected 'functions'")]
    [InlineData("a.cfn", Head + Variables + "}", "each section once")]
    [InlineData("a.cfn", Head + Functions + "} more", "found 'more'")]
    [InlineData("a.cfn", Head + Functions + """, "constraints": [{"scope": [], "costs": [1]}]}""", "found 'constraints'")]
    [InlineData("a.cfn", Head + """ "functions": [{"scope": [0], "default_cost": 5, "costs": [1, 1]}]}""", "found 'default_cost'")]
    [InlineData("a.cfn", Head + """ "functions": [{"scope": ["x0"], "costs": [1, 1]}]}""", "found 'x0'")]
    [InlineData("a.cfn", Head + """ "functions": [[[0, 1], "samong", ["var", 1, 0, 1, ["q"]]]]}""", "the same index in every domain")]
    [InlineData("a.cfn", Head + """ "functions": [[[0, 1], "knapsackc", []]]}""", "only in .wcsp")]
    public void ItIsRefused(string name, string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Scratch.Parse(text, name)).Cause, StringComparison.Ordinal);
}
