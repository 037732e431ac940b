namespace MucWcsp.Text;

/// <summary>
/// A decimal number as it is written, whatever its size: <c>Digits</c> × 10^<c>Exponent</c>. A double or a decimal would round it, or
/// turn it into zero or infinity, without a word.
/// </summary>
internal readonly record struct Numeral(Int128 Digits, long Exponent, bool HasMoreDigits = false)
{
    private const int MostDigits = 37;
    private const long LargestExponent = 1_000_000_000_000_000;

    private static readonly Int128[] Powers = PowersOfTen();

    public int Sign => Int128.Sign(Digits);

    /// <summary>How many digits after the point it takes to write the number.</summary>
    public long Decimals => HasMoreDigits ? long.MaxValue : Math.Max(0, -Exponent);

    /// <summary>The natural logarithm of a positive number.</summary>
    public double Logarithm => Math.Log((double)Digits) + (Exponent * Math.Log(10));

    /// <summary>The sign of <c>inf</c> or <c>Infinity</c>, in any case; zero for any other word.</summary>
    public static int Infinity(ReadOnlySpan<char> text)
    {
        var word = text is ['+' or '-', .. var rest] ? rest : text;
        var isInfinite =
            word.Equals("inf", StringComparison.OrdinalIgnoreCase) || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);
        return !isInfinite ? 0
            : text[0] == '-' ? -1
            : 1;
    }

    public static bool TryParse(ReadOnlySpan<char> text, out Numeral number)
    {
        if (TryParseShort(text, out number))
            return true;
        text = text.Trim();
        var (isNegative, exponent) = (text is ['-', ..], 0L);
        if (text.IndexOfAny('e', 'E') is var mark and >= 0)
        {
            if (!TryExponent(text[(mark + 1)..], out exponent))
                return false;
            text = text[..mark];
        }

        text = text is ['+' or '-', .. var rest] ? rest : text;
        var point = text.IndexOf('.');
        var whole = point < 0 ? text : text[..point];
        var fraction = point < 0 ? [] : text[(point + 1)..];
        if (whole.Length + fraction.Length == 0 || whole.ContainsAnyExceptInRange('0', '9') || fraction.ContainsAnyExceptInRange('0', '9'))
            return false;
        var last = text.LastIndexOfAnyInRange('1', '9');
        if (last < 0)
            return true;

        var (digits, count, place) = (Int128.Zero, 0, text.IndexOfAnyInRange('1', '9'));
        for (; place <= last && count < MostDigits; place++)
            if (place != point)
                (digits, count) = ((digits * 10) + (text[place] - '0'), count + 1);
        exponent += whole.Length - place + (place > whole.Length ? 1 : 0);
        number = new(isNegative ? -digits : digits, exponent, HasMoreDigits: place <= last);
        return true;
    }

    /// <summary>
    /// The number times 10^<paramref name="decimals"/>, rounded half away from zero and held within ±10³⁸. <c>Remainder</c> is the sign of
    /// what rounding took off.
    /// </summary>
    public (Int128 Value, int Remainder) Scale(long decimals)
    {
        if (Exponent == -decimals && !HasMoreDigits)
            return (Digits, 0);
        var (shift, size) = (Exponent + decimals, Int128.Abs(Digits));
        if (Sign == 0 || shift < -MostDigits)
            return (0, Sign);
        if (shift > MostDigits || (shift >= 0 && size >= Powers[MostDigits + 1 - shift]))
            return (Sign * Powers[^1], 0);
        if (shift >= 0)
            return (Digits * Powers[shift], HasMoreDigits ? Sign : 0);
        var (quotient, remainder) = Int128.DivRem(size, Powers[-shift]);
        return 2 * remainder >= Powers[-shift]
            ? (Sign * (quotient + 1), -Sign)
            : (Sign * quotient, remainder != 0 || HasMoreDigits ? Sign : 0);
    }

    /// <summary>Exact when <paramref name="other"/> has no more digits than are kept.</summary>
    public bool IsAtLeast(Numeral other) =>
        Scale(-other.Exponent) is var (value, rest) && (value > other.Digits || (value == other.Digits && rest >= 0));

    /// <summary>The common case: a few digits, and perhaps a point.</summary>
    private static bool TryParseShort(ReadOnlySpan<char> text, out Numeral number)
    {
        number = default;
        if (text.Length > 18 || text is [] or ['.'])
            return false;
        var (digits, exponent, hasPoint) = (0L, 0, false);
        foreach (var c in text)
        {
            if (char.IsAsciiDigit(c))
                (digits, exponent) = ((digits * 10) + (c - '0'), exponent - (hasPoint ? 1 : 0));
            else if (c == '.' && !hasPoint)
                hasPoint = true;
            else
                return false;
        }

        for (; digits != 0 && digits % 10 == 0; digits /= 10)
            exponent++;
        number = new(digits, digits == 0 ? 0 : exponent);
        return true;
    }

    private static bool TryExponent(ReadOnlySpan<char> text, out long exponent)
    {
        exponent = 0;
        var digits = text is ['+' or '-', .. var rest] ? rest : text;
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9'))
            return false;
        foreach (var digit in digits)
            exponent = Math.Min(LargestExponent, (exponent * 10) + (digit - '0'));
        exponent *= text[0] == '-' ? -1 : 1;
        return true;
    }

    private static Int128[] PowersOfTen()
    {
        var powers = new Int128[MostDigits + 2];
        for (var i = 0; i < powers.Length; i++)
            powers[i] = i == 0 ? 1 : 10 * powers[i - 1];
        return powers;
    }
}
