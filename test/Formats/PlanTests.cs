using System.Text;
using MucWcsp.Solutions;

namespace MucWcsp.Tests;

/// <summary>Plans by names, as we write them and as spreadsheets save them.</summary>
public sealed class PlanTests : IDisposable
{
    private static readonly Network Day = Scratch.Parse("3\n1 5 2 3 0 1 0\n1000 4 1 13 0\n7 1 1 2 0\n0\n", "day.spot");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void APlanHasTheFieldsWordsOrElseIndexes()
    {
        Assert.Equal("photograph,camera\n1,1\n1000,13\n7,0\n", Saved(Day, [1, 0, 1]));
        Assert.Equal("variable,value\nx0,0\nx1,1\n", Saved(NetworkFile.Load(Paths.Data("figure3.wcsp")), [0, 1]));
    }

    [Theory]
    [InlineData("photograph;camera\r\n7;0\r\n;\r\n1000;13,0\r\n1;1,00\r\n")]
    [InlineData("\"Camera\",\"note\",\"Photograph \"\n\"1\",\"a, \"\"b\"\"\nc\",\"1\"\n13.0,,1000.0\n 0 ,, 7")]
    [InlineData("sep=;\nMonday, orbit 3;;\n\n;photograph;camera\n;1;1\n;1 000;13\n;photograph;camera\n;'7;0\n;;")]
    [InlineData("\tphotograph\tcamera\r0\t1\t1\r1\t1,000.00\t13\r2\t7\t0\r# checked")]
    [InlineData("1;1,0\n1000;13,0\n7;0,0\n7;0\n")]
    [InlineData("1E+00,1\n1000,1.30E+01\n7,0")]
    public void APlanIsReadHoweverItWasSaved(string text)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.Latin1 })
        {
            File.WriteAllText(_scratch["a.CSV"], text, encoding);
            Assert.Equal([1, 0, 1], SolutionFile.Load(_scratch["a.CSV"], Day));
        }
    }

    [Theory]
    [InlineData("photograph,camera\n1,1\n7,0\n", "3: the plan has no camera for photograph 1000")]
    [InlineData("photograph,camera\n1,\n", "2: the plan has no camera for photograph 1; camera 0 leaves")]
    [InlineData("photograph,camera\n\n1,2\n", "3: expected a camera of photograph 1, found '2'")]
    [InlineData("photograph,camera\n8,0\n", "2: expected a photograph of day, found '8'")]
    [InlineData("photograph,camera\n1,1\n1,3\n", "3: photograph 1 has both 1 and 3")]
    [InlineData("photograph;camera\n1.000;0\n", "2: '1.000' may be 1 or 1000")]
    [InlineData("photograph,camera\n1E+03,0\n", "2: expected a photograph")]
    [InlineData("1\n0\n1\n", "1: expected the two columns")]
    [InlineData("photograph,camera,camera\n", "1: more than one column")]
    [InlineData("link,frequency\n1,1\n", "1: expected a header with 'photograph' and 'camera', found 'link'")]
    public void ABadPlanIsRefusedWithLineAndCause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => SolutionFile.Load(_scratch.Write("a.csv", text), Day)).Message);

    [Fact]
    public void IndexesUnderAPlansNameAreStillRead() =>
        Assert.Equal([0, 1], SolutionFile.Load(_scratch.Write("a.csv", "0 1\n"), NetworkFile.Load(Paths.Data("figure3.wcsp"))));

    [Fact]
    public void APartialPlanLeavesVariablesOpen()
    {
        using var plan = new MemoryStream("photograph,camera\n7,2\n1,\n"u8.ToArray());
        Assert.Equal([PlanReader.NoValue, PlanReader.NoValue, 0], SolutionFile.ReadPartial(plan, "<stdin>", Day, null, default));
    }

    [Fact]
    public void NamesStayTextAndComeBack()
    {
        string[] guarded = ["=1+1", "+a", "-a", "@a", "\t=a", " a", "a ", "", "007", "1e5", "1.50", "3/4", "SEPT2", "true", "'a", "#a"];
        string[] plain = ["a", "12", "-3", "March", "task1", "é", "a;=1", "a,\"b\"", "a\nb", "variable"];
        string[] names = [.. guarded, .. plain, "123456789012", "Mar-1"];
        var builder = new NetworkBuilder();
        Array.ForEach(names, name => builder.AddNamedVariable(name, names));
        var (network, values) = (builder.Build(), Enumerable.Range(0, names.Length).ToArray());
        var cells = new PlanLayout(',').Rows(Saved(network, values)).Skip(1).Select(row => row.Cells[1]);
        Assert.Equal(names.Select(name => plain.Contains(name) ? name : "'" + name), cells);
        Assert.Equal(values, SolutionFile.Load(_scratch["plan.csv"], network));
        Assert.Equal(Encoding.UTF8.Preamble, File.ReadAllBytes(_scratch["plan.csv"]).AsSpan(0, 3));
    }

    private string Saved(Network network, int[] assignment)
    {
        SolutionFile.Save(_scratch["plan.csv"], assignment, network);
        Assert.Equal(assignment, SolutionFile.Load(_scratch["plan.csv"], network));
        return File.ReadAllText(_scratch["plan.csv"]);
    }
}
