namespace MucWcsp.Tests;

public class SolutionTests
{
    private const string Named = "{{p <9} {a [red blue] b 3 \"c=d\" [\"1\" \"0\"]} {}}";
    private const string Global = "p 3 3 1 9\n3 3 3\n3 0 1 2 -1 wamong hard 1 1 1 1 2";
    private const string Clauses = "p cnf 3 0";

    [Theory]
    [InlineData(Named, "1 2 0", "1 2 0")]
    [InlineData(Named, "1\n2\n0\n", "1 2 0")]
    [InlineData(Named, "blue v2 1", "1 2 1")]
    [InlineData(Named, " a=blue b=v2 c=d=1", "1 2 0")]
    [InlineData(Named, "b=2 a=red 1", "0 2 1")]
    [InlineData(Named, "0 0 0\n1 1 1\n", "1 1 1")]
    [InlineData(Global, "1 2 0 0 1 1 1", "1 2 0")]
    [InlineData(Global, "1 2 0 q0 q1", "1 2 0")]
    [InlineData(Global, "x0=v1 x1=v2 x2=v0 #WAmong3_0=q0\nx0=v2 x1=v1 x2=v1 #WAmong3_0=q0", "2 1 1")]
    [InlineData(Clauses, "x0=1 x1=0 x2=0", "1 0 0")]
    [InlineData(Clauses, "x1=1 x2=0 x3=0", "1 0 0")]
    [InlineData(Clauses, "x3=1 x2=0 x1=0", "0 0 1")]
    public void ASolutionIsReadInEveryStyle(string network, string solution, string values) =>
        Assert.Equal(values, string.Join(' ', Read(network, solution)));

    [Theory]
    [InlineData(Named, "1 2", "a value of c=d")]
    [InlineData(Named, "1 2 0 0", "the end of the file after the 3 values")]
    [InlineData(Named, "green 2 0", "found 'green'")]
    [InlineData(Named, "red v3 0", "found 'v3'")]
    [InlineData(Named, "a=red a=blue 0", "no value yet")]
    [InlineData(Named, "z=red b=1 0", "found 'z=red'")]
    [InlineData(Global, "1 2 0\n1 2", "a value of x2")]
    public void AWrongSolutionIsRefused(string network, string solution, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(network, solution)).Cause, StringComparison.Ordinal);

    private static int[] Read(string network, string solution) =>
        SolutionFile.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(solution)), "a.sol", Scratch.Parse(network, "-"));
}
