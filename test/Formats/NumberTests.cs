using System.Globalization;
using MucWcsp.Text;

namespace MucWcsp.Tests;

/// <summary>No number changes its meaning without a word.</summary>
public class NumberTests
{
    private const string Table = "MARKOV 1 2 1 1 0 2 ";

    [Fact]
    public void ANumeralScalesAsADecimalDoes()
    {
        foreach (var seed in Seeds.UpTo(5000))
        {
            var random = new Random(seed);
            string Digits() => string.Concat(random.GetItems("00159".ToCharArray(), random.Next(6)));
            var text = $"{random.GetItems(["", "-", "+"], 1)[0]}{Digits()}{(seed % 3 == 0 ? "" : ".")}{Digits()}";
            text += seed % 2 == 0 ? $"e{random.Next(-9, 9)}" : "";
            var isNumber = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact);
            Assert.Equal((text, isNumber), (text, Numeral.TryParse(text, out var number)));
            var rounded = Math.Round(exact * 100, MidpointRounding.AwayFromZero);
            Assert.Equal((text, ((Int128)rounded, Math.Sign((exact * 100) - rounded))), (text, number.Scale(2)));
        }
    }

    [Theory]
    [InlineData("a.wcnf", "h 1 0\n9223372036854775806 -1 0", "9223372036854775806")]
    [InlineData("a.wcnf", "p wcnf 1 3 1e30\n1000000000000000000000000000001 1 0\n4 -1 0\n9 1 0", "4")]
    [InlineData("a.wcnf", "p wcnf 1 3 2.5\n2.50 1 0\n2.49 -1 0\n-0.001 -1 0", "2.489")]
    [InlineData("a.wcnf", "-7 1 2 3 4 5 0\n2 5 0\n-1 0\n-9 1 -1 0", "-6")]
    [InlineData("a.wcnf", "1e2 1 0\n2E+2 -1 0", "100")]
    [InlineData("a.wcsp", "a 1 2.0 1 1e3\n2\n1 0 7.0 0", "7")]
    [InlineData("a.uai", Table + "1e-999999 -0.0", "2302582.7904090")]
    [InlineData("a.uai", Table + "0.000000000000000000000000000000000000000000000000001e51 0", "0.0000000")]
    [InlineData("a.LG", Table + "-Infinity -9999999999.1234567", "9999999999.1234567")]
    [InlineData("a.cfn", "{{p <9} [2] {{[0] [1e308 4]}}}", "4")]
    [InlineData("a.cfn", "{{p >-9} [2] {{[0] [-Infinity -4]}}}", "-4")]
    [InlineData("a.cfn", "{{p <5e-3} [2] {{[0] [INF 0.004]}}}", "0.004")]
    [InlineData("a.cfn", "{{p <inf} [2] {{[0] [9e18 9.1e18]}}}", "9000000000000000000")]
    public void ANumberKeepsItsValue(string name, string text, string optimum)
    {
        var log = new ListLogger();
        var network = Scratch.Parse(text, name, new() { Logger = log });
        Assert.Equal(optimum, network.Units.Format(Enumeration.AssertSolves(network, new()).Cost!.Value));
        Assert.Empty(log.Warnings);
    }

    [Theory]
    [InlineData("a.wcnf", "p wcnf 1 1\n9223372036854775807 1 0", "room for an upper bound")]
    [InlineData("a.wcnf", "p wcnf 1 1 18446744073709551615\n18446744073709551614 1 0", "room for an upper bound")]
    [InlineData("a.wcnf", "9223372036854775806 1 0\n1 -1 0", "overflow")]
    [InlineData("a.wcnf", "5e18 1 0\n-5e18 -1 0", "overflow")]
    [InlineData("a.wcnf", "1e18 1 0\n0.5 -1 0", "overflow 64 bits at 1 decimals")]
    [InlineData("a.wcnf", "1e-30 1 0", "18 decimals")]
    [InlineData("a.wcsp", "a 1 2 1 9\n2\n1 0 0.5 0", "a whole number")]
    [InlineData("a.wcsp", "a 2 2 1 9\n2 2\n2 0 1 -1 salldiffkp hard 8", "must reach the bound")]
    [InlineData("a.uai", Table + "1e-99999999999 0", "within the limit")]
    [InlineData("a.uai", Table + "-1e-400 1", "not negative")]
    [InlineData("a.uai", Table + "inf 1", "not negative")]
    [InlineData("a.LG", Table + "1e400 1", "within the limit")]
    [InlineData("a.LG", "MARKOV 1 2 3 1 0 1 0 1 0 2 -1.1e10 0 2 0 -9e9 2 0 -9e9", "cannot stand for zero")]
    [InlineData("a.cfn", "{{p <inf} [2] {{[0] [9223372036854775807 1]}}}", "fits 64 bits")]
    [InlineData("a.cfn", "{{p <inf} [1] {{[0] [5e18]} {[0] [5e18]}}}", "may overflow")]
    [InlineData("a.cfn", "{{p <inf} [2] {{[0] [5e18 -5e18]}}}", "further apart")]
    [InlineData("a.cfn", "{{p <inf} [1 1 1] {{[0 1 2] salldiff {var 5e18}}}}", "may overflow")]
    [InlineData("a.cfn", "{{p <9223372036854775807} [2] {{[0] [-1 0]}}}", "overflow")]
    [InlineData("a.cfn", "{{p <9} [2] {{[0] [-inf 0]}}}", "found '-inf'")]
    [InlineData("a.cfn", "{{p <9} [2] {{[0] [NaN 0]}}}", "found 'NaN'")]
    public void ANumberThatCannotKeepItsValueIsRefused(string name, string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Scratch.Parse(text, name)).Cause, StringComparison.Ordinal);

    [Theory]
    [InlineData("5 1", "5", 5.0)]
    [InlineData("0.123456789 0.1", "0.123456789", 0.123456789)]
    [InlineData("1 0", "1", 1.0)]
    [InlineData("2.5e-400 0", "2.5E-400", null)]
    [InlineData("1e400 0", "1E+400", null)]
    public void TheProbabilityIsThatOfTheTablesAsWritten(string entries, string text, double? json)
    {
        using var scratch = new Scratch();
        scratch.Write("a.uai", Table + entries);
        Assert.Contains($"probability:     {text}\n", scratch.Run("solve", "a.uai").Output, StringComparison.Ordinal);
        Assert.Equal(json, (double?)scratch.Json("solve", "a.uai")["probability"]);
    }
}
