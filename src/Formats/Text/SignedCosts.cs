using MucWcsp.Tables;

namespace MucWcsp.Text;

/// <summary>
/// Turns a file's real numbers of either sign into tables of whole costs from zero up, and keeps count of what that shifts.
/// </summary>
internal sealed class SignedCosts(int decimals, bool maximize, Tokenizer file)
{
    private const int MostDecimals = 18;

    /// <summary>Reals are kept to about the digits of a double, which also keeps the total within what CP-SAT can minimise.</summary>
    private const int SignificantDigits = 14;

    private Int128 _offset;
    private Int128 _range;
    private bool _hasRounded;

    public CostUnits Units => new(decimals, (long)_offset, maximize);

    /// <summary>The least upper bound that forbids no total.</summary>
    public long Top => (long)_range + 1;

    /// <summary>As many decimals as the numbers have, or as their total leaves room for.</summary>
    public static int DecimalsFor(IEnumerable<Numeral> numbers)
    {
        var (needed, total) = (0L, 0.0);
        foreach (var number in numbers.Where(number => number.Sign != 0))
            (needed, total) = (
                Math.Max(needed, number.Decimals),
                total + Math.Exp((number with { Digits = Int128.Abs(number.Digits) }).Logarithm)
            );
        return (int)Math.Min(needed, Math.Clamp(SignificantDigits - Math.Floor(Math.Log10(total)), 0, MostDecimals));
    }

    /// <summary>A signed cost to minimise.</summary>
    public long Scale(Numeral number, long line)
    {
        var (value, rest) = number.Scale(decimals);
        if (rest != 0 && !_hasRounded)
            file.Warn($"costs are rounded to {decimals} decimals", line);
        _hasRounded |= rest != 0;
        return Int128.Abs(value) < Cost.Forbidden / 4 ? (long)(maximize ? -value : value) : throw TooLarge(line);
    }

    /// <summary>Shifts a table of signed costs, once for all the functions that share it.</summary>
    public static Shifted Shift(CostTable signed)
    {
        var offset = Math.Min(0, signed.Min());
        var table = signed.Map(cost => cost == Cost.Forbidden ? cost : Math.Max(0, cost - offset));
        return new(table, offset, table.MaxBelow(Cost.Forbidden));
    }

    public TableFunction Function(int[] scope, Shifted shifted, long line)
    {
        (_offset, _range) = (_offset + shifted.Offset, _range + shifted.Range);
        return _range - _offset < Cost.Forbidden ? new(scope, shifted.Table) { Offset = shifted.Offset } : throw TooLarge(line);
    }

    private InputException TooLarge(long line) => file.Error("the costs add up past the limit of 64 bits", line);

    public sealed record Shifted(CostTable Table, long Offset, long Range);
}
