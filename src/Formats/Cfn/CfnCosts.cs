using MucWcsp.Text;

namespace MucWcsp.Cfn;

/// <summary>
/// Reads decimal costs exactly, as signed integers to minimise. The bound in <c>mustbe</c> fixes the precision and the sense.
/// </summary>
internal sealed class CfnCosts
{
    private const int MostDecimals = 18;

    private readonly CfnSyntax _syntax;
    private bool _hasRounded;
    private bool _hasMetInfiniteGain;

    public CfnCosts(CfnSyntax syntax, Node mustBe)
    {
        const string Expected = "a bound such as <10.00 or >0";
        _syntax = syntax;
        if (mustBe.Text?.Trim() is not [('<' or '>') and var sense, .. var rest])
            throw syntax.Unexpected(Expected, mustBe);
        var text = rest.Trim();
        if (Numeral.Infinity(text) is var infinity && (infinity > 0 || (infinity < 0 && sense == '>')))
        {
            Units = new CostUnits(maximize: sense == '>');
            return;
        }

        if (!Numeral.TryParse(text, out var bound))
            throw syntax.Unexpected(Expected, mustBe);
        var decimals = Math.Max(bound.Decimals, text.SkipWhile(c => c != '.').Skip(1).TakeWhile(char.IsAsciiDigit).Count());
        if (decimals > MostDecimals)
            throw syntax.Error($"the bound has more decimals than the limit of {MostDecimals}", mustBe.Line);
        Units = new CostUnits((int)decimals, maximize: sense == '>');
        var scaled = Scale(bound, mustBe);
        Bound = Int128.Abs(scaled) <= long.MaxValue ? (long)scaled : throw TooLarge("a bound", mustBe);
    }

    /// <summary>The precision and sense; the offset is known only at the end of the file.</summary>
    public CostUnits Units { get; }

    /// <summary>Null when it is infinite.</summary>
    public long? Bound { get; }

    public long Parse(Node node, string what = "a cost")
    {
        _syntax.Stop.ThrowIfCancellationRequested();
        if (!Numeral.TryParse(node.Text, out var number))
            return Infinite(node, what);
        var cost = Scale(number, node);

        // A cost beyond 64 bits is beyond any finite bound too, even with all negative costs taken off.
        return cost >= Cost.Forbidden && Bound is not null ? Cost.Forbidden
            : Int128.Abs(cost) < Cost.Forbidden ? (long)cost
            : throw TooLarge(what, node);
    }

    private long Infinite(Node node, string what)
    {
        var sign = Numeral.Infinity(node.Text);
        if (sign == 0 || (sign < 0 && !Units.Maximize))
            throw _syntax.Unexpected($"{what} (a decimal number, or {(Units.Maximize ? "-inf" : "inf")})", node);
        if (sign > 0 && Units.Maximize && !_hasMetInfiniteGain)
        {
            _hasMetInfiniteGain = true;
            _syntax.Warn($"{node.Shown} is read as forbidden, although the file maximises", node.Line);
        }

        return Cost.Forbidden;
    }

    private Int128 Scale(Numeral number, Node node)
    {
        var (value, rest) = number.Scale(Units.Decimals);
        if (rest != 0 && !_hasRounded)
        {
            _hasRounded = true;
            _syntax.Warn($"costs such as {node.Shown} are rounded to the {Units.Decimals} decimals of the bound in mustbe", node.Line);
        }

        return Units.Maximize ? -value : value;
    }

    private InputException TooLarge(string what, Node node) =>
        _syntax.Unexpected($"{what} that fits 64 bits with {Units.Decimals} decimals", node);
}
