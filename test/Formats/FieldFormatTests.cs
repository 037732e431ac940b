using System.Globalization;

namespace MucWcsp.Tests;

/// <summary>OPB, WBO, QPBO and XCSP 2.1.</summary>
public class FieldFormatTests
{
    private const string Xcsp = """
        <?xml version="1.0" encoding="UTF-8"?>
        <instance>
        <presentation format="XCSP 2.1" type="WCSP"/>
        <domains> <domain name="D"> 1..3 </domain> <domain name="E"> -1 2 7 </domain> </domains>
        <variables> <variable name="a" domain="D"/> <variable name="b" domain="E"/> <variable name="c" domain="D"/> </variables>
        <relations>
        <relation name="R" arity="2" semantics="soft" defaultCost="4"> 1.5 : 1 -1 | 2 7 | infinity : 3 2 | -2 : 3 7 | 0 : 9 9 </relation>
        <relation name="S" arity="1" semantics="conflicts"> 2 </relation>
        </relations>
        <predicates> <predicate name="P"> <parameters> int X int Y int K </parameters>
        <expression> <functional> ne( abs( sub( X , Y ) ) , K ) </functional> </expression> </predicate> </predicates>
        <functions> <function name="F" return="int"> <parameters> int X </parameters>
        <expression> <functional> pow( X , 2 ) </functional> </expression> </function> </functions>
        <constraints maximalCost="20" initialCost="1">
        <constraint name="r" scope="a b" reference="R"/>
        <constraint name="s" scope="c" reference="S"/>
        <constraint name="p" scope="a c" reference="P"> <parameters> c a 2 </parameters> </constraint>
        <constraint name="f" scope="c" reference="F"> <parameters> c </parameters> </constraint>
        <constraint name="d" scope="a b c" reference="global:allDifferent"/>
        <constraint name="e" scope="a b c" reference="global:element"> <parameters> c [ b a 5 ] 7 </parameters> </constraint>
        <constraint name="w" scope="a b c" reference="global:weightedSum">
        <parameters> [ { 2 a } { 1 b } { -1 c } ] <ge/> 3 </parameters> </constraint>
        </constraints>
        </instance>

        """;

    /// <summary>A small file of each format, with its optimum.</summary>
    internal static readonly (string Name, string Text, decimal Optimum)[] Samples =
    [
        (
            "a.opb",
            "* #variable= 6 #constraint= 2\nmin: -3 x1 ~x2 +2 x3 1 x5 ;\n* é\n+1 x1 x4 +2 x2 +1 x3 +1 x5 = 2 ;\n1 x3 1 x5 >= +1 ;\n",
            -2
        ),
        ("b.opb", "max:4*a+1 b;\n-1 a -1 b ≥ -1;>=0;\n", 4),
        ("a.wbo", "soft: 9 ;\n[2] +1 x1 +1 x2 +1 x3 +1 x4 +1 x5 >= 2 ;\n[3] +1 x1 = 1 ;\n[9] -1 x2 -1 x3 -1 x4 -1 x5 >= 0 ;\n", 2),
        ("a.qpbo", "-2 -3\n1 2 -1.25\n1 1 1\n2 2 0.5\n", 3),
        ("a.xml", Xcsp, 3.5m),
    ];

    [Fact]
    public void EachFormatIsReadHoweverItWasSaved()
    {
        foreach (var (name, text, optimum) in Samples)
        {
            foreach (var saved in new[] { text, "\uFEFF\n" + text.Replace("\n", " \r\n\r\n"), text.Replace('\n', '\r').TrimEnd() })
            {
                using var scratch = new Scratch();
                using (
                    var gzip = new System.IO.Compression.GZipStream(
                        File.Create(scratch["a.gz"]),
                        System.IO.Compression.CompressionLevel.Fastest
                    )
                )
                    gzip.Write(System.Text.Encoding.Unicode.GetBytes(saved));
                foreach (var network in new[] { Scratch.Parse(saved, name.ToUpperInvariant()), NetworkFile.Load(scratch["a.gz"]) })
                    Assert.Equal((name, optimum), (name, network.Units.ToFileUnits(Enumeration.AssertSolves(network, new()).Cost!.Value)));
            }
        }
    }

    [Fact]
    public void AnElementIsCountedFromOne()
    {
        var network = Scratch.Parse(Xcsp, "a.xml");
        var element = network.Functions.Single(function => function.Name == "e");
        Assert.All(Enumeration.Tuples(network.Sizes), t => Assert.Equal(t is [_, 2, 0], element.CostOf(t) == 0));
    }

    [Fact]
    public void RandomPolynomialsCostWhatTheirTextSays()
    {
        string[] relations = ["=", "!=", "<", "<=", ">", ">="];
        foreach (var seed in Seeds.UpTo(300))
        {
            var (random, isWbo, scale) = (new Random(seed), seed % 2 == 0, seed % 5 == 0 ? 10_000_000_000_001 : 1);
            (long Weight, int[] Literals)[] Sum() =>
                [
                    .. Enumerable
                        .Range(0, random.Next(8))
                        .Select(_ =>
                            (
                                random.Next(-3, 4) * scale,
                                Enumerable.Range(0, 1 + (random.Next(7) / 4) + (random.Next(9) / 8)).Select(_ => random.Next(14)).ToArray()
                            )
                        ),
                ];
            var objective = isWbo ? [] : Sum();
            var rows = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => (Terms: Sum(), Relation: random.Next(6), Bound: random.Next(-2, 3) * scale, Price: isWbo ? random.Next(5) : 0))
                .ToArray();
            static string Text((long Weight, int[] Literals)[] terms) =>
                string.Concat(
                    terms.Select(t => $"{t.Weight}{string.Concat(t.Literals.Select(l => $" {(l % 2 == 0 ? "~" : "")}x{1 + (l / 2)}"))} ")
                );
            var network = Scratch.Parse(
                $"* #variable= 7\n{(isWbo ? "soft:" : "max:")} {Text(objective)};\n"
                    + string.Concat(
                        rows.Select(r => $"{(r.Price > 0 ? $"[{r.Price}]" : "")} {Text(r.Terms)}{relations[r.Relation]} {r.Bound};\n")
                    ),
                "a.opb"
            );
            foreach (var x in Enumeration.Tuples(network.Sizes))
            {
                long Value((long Weight, int[] Literals)[] terms) =>
                    terms.Where(t => t.Literals.All(l => x[l / 2] == l % 2)).Sum(t => t.Weight);
                var broken = rows.Where(r =>
                        Value(r.Terms) - r.Bound is var d && !new[] { d == 0, d != 0, d < 0, d <= 0, d > 0, d >= 0 }[r.Relation]
                    )
                    .ToList();
                decimal? expected = broken.Exists(r => r.Price == 0) ? null : Value(objective) + broken.Sum(r => r.Price);
                Assert.Equal(expected, network.Evaluate(x) is < Cost.Forbidden and var cost ? network.Units.ToFileUnits(cost) : null);
            }

            var options = new SolverOptions { Threads = 1, Method = new[] { Method.Auto, Method.Core, Method.Edac }[seed % 3] };
            var optimum = Enumeration.AssertSolves(network, options).Cost;
            Enumeration.AssertSolves(Scratch.Parse(WriterTests.Written(network, NetworkFormat.Wcsp)), options, optimum);
        }
    }

    [Theory]
    [InlineData("a.opb", "min: 1 x1;\n12345678901234567890 x1 >= 1;", "a.opb:2: a coefficient is past the limit of 64 bits")]
    [InlineData("a.opb", "* #variable= 1 #constraint= 2\n1 x1 >= 1;", "expected 2 constraints as the header says")]
    [InlineData("a.opb", "1 x1 >= 1", "expected ';', found the end of the file")]
    [InlineData("a.opb", "1.5 x1 >= 1;", "expected a whole number")]
    [InlineData("a.qpbo", "2 1\n1 3 5", "a.qpbo:2: expected a variable (1 to 2)")]
    [InlineData("a.xml", "<instance format=\"XCSP3\" type=\"COP\"><variables/></instance>", "XCSP3")]
    [InlineData("a.xml", "<!DOCTYPE instance [<!ENTITY e \"1\">]><instance>&e;</instance>", "DOCTYPE")]
    [InlineData("a.xml", "<instance>\n<domains>", "a.xml:2: the XML is cut off")]
    public void BadFilesAreRefusedWithTheCause(string name, string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Scratch.Parse(text, name)).Message);

    [Needs("shared")]
    public void ThePublicSamplesHaveTheirOptima()
    {
        foreach (var row in File.ReadLines(Paths.Shared("instances/formats/expected.tsv")).Skip(1).Select(line => line.Split('\t')))
        {
            var network = NetworkFile.Load(Paths.Shared($"instances/formats/{row[0]}"));
            var result = Solver.Solve(network, new SolverOptions { TimeLimit = TimeSpan.FromMinutes(4) });
            Assert.Equal((row[0], row[1] == "infeasible" ? SolveStatus.Infeasible : SolveStatus.Optimal), (row[0], result.Status));
            if (result.Cost is { } cost)
                Assert.Equal(decimal.Parse(row[1], CultureInfo.InvariantCulture), network.Units.ToFileUnits(cost), 4);
        }
    }
}
