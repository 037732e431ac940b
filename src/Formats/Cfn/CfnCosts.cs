using System.Globalization;
using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>
/// Reads decimal costs exactly, as signed integers to minimise. The bound in <c>mustbe</c> fixes the precision and the sense.
/// </summary>
internal sealed class CfnCosts
{
    private const int MostDecimals = 18;

    private readonly Tokenizer _tokens;
    private bool _hasRounded;

    public CfnCosts(Tokenizer tokens, Node mustBe)
    {
        _tokens = tokens;
        if (mustBe.Text is not ['<' or '>', _, ..] text)
            throw tokens.Error($"expected a bound such as <10.00 or >0, found {mustBe.Shown}", mustBe.Line);
        var decimals = text.Contains('.', StringComparison.Ordinal)
            ? text[(text.IndexOf('.', StringComparison.Ordinal) + 1)..].TakeWhile(char.IsAsciiDigit).Count()
            : 0;
        if (decimals > MostDecimals)
            throw tokens.Error($"the bound has more decimals than the limit of {MostDecimals}", mustBe.Line);
        Units = new CostUnits(decimals, maximize: text[0] == '>');
        Bound = Parse(mustBe with { Text = text[1..] }, "a bound");
    }

    /// <summary>The precision and sense; the offset is known only at the end of the file.</summary>
    public CostUnits Units { get; }

    public long Bound { get; }

    public long Parse(Node node, string what = "a cost")
    {
        if (node.Text == (Units.Maximize ? "-inf" : "inf") || node.Text == "inf")
            return Cost.Forbidden;
        if (!decimal.TryParse(node.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            throw _tokens.Error($"expected {what} (a decimal number that fits 64 bits), found {node.Shown}", node.Line);
        if (Math.Abs(value) > long.MaxValue / Units.Scale)
            throw _tokens.Error($"expected {what} that fits 64 bits with {Units.Decimals} decimals, found {node.Shown}", node.Line);
        var scaled = value * Units.Scale;
        var rounded = Math.Round(scaled, MidpointRounding.AwayFromZero);
        if (rounded != scaled && !_hasRounded)
        {
            _hasRounded = true;
            _tokens.Warn($"costs such as {node.Shown} are rounded to the {Units.Decimals} decimals of the bound in mustbe", node.Line);
        }

        return (long)(Units.Maximize ? -rounded : rounded);
    }
}
