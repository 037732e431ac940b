using System.Globalization;
using System.Text.RegularExpressions;
using MucWcsp.Text;

namespace MucWcsp.Solutions;

/// <summary>Keeps a name from a spreadsheet that would run it or make a date of it, and finds a name again in a saved cell.</summary>
internal static partial class SpreadsheetText
{
    /// <summary>Excel saves a longer number in scientific notation.</summary>
    private const long LargestKeptNumber = 99_999_999_999;

    private const int ShortestMonth = 3;

    private const string Months =
        " january february march april may june july august september october november december"
        + " januar februar märz mrz mai juni juli oktober dezember"
        + " janvier février mars avril juin juillet août septembre octobre novembre décembre"
        + " enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre";

    /// <summary>The name, with an apostrophe in front unless every spreadsheet leaves it alone.</summary>
    public static string Guard(string name) => IsPlainNumber(name) || IsPlainWord(name) ? name : "'" + name;

    /// <summary>
    /// The names that a cell may stand for. The text itself comes first; a whole number that a spreadsheet has dressed up comes
    /// second, and has two readings if it is like 1,000.
    /// </summary>
    public static string[] Readings(string cell, Func<string, bool> isName)
    {
        var trimmed = cell.Trim();
        string[] texts = [cell is ['\'', .. var bare] ? bare : cell, cell, trimmed is ['\'', .. var inner] ? inner : trimmed];
        if (Array.Find(texts, text => isName(text)) is { } exact)
            return [exact];
        var grouped = Thousands().Match(trimmed).Groups["whole"].Value;
        string[] numbers = [trimmed.Replace(',', '.'), string.Concat(grouped.Where(c => c == '-' || char.IsAsciiDigit(c)))];
        return [.. numbers.Select(Whole).OfType<string>().Distinct().Where(isName)];
    }

    /// <summary>A spreadsheet keeps three digits in scientific notation, so a longer number in it may be another one.</summary>
    private static string? Whole(string text) =>
        Tokenizer.TryInteger(text, -long.MaxValue, long.MaxValue, out var number)
        && (Math.Abs(number) < 1000 || !text.AsSpan().ContainsAny('e', 'E'))
            ? number.ToString(CultureInfo.InvariantCulture)
            : null;

    private static bool IsPlainNumber(string name) =>
        long.TryParse(name, CultureInfo.InvariantCulture, out var number)
        && number is >= -LargestKeptNumber and <= LargestKeptNumber
        && name == number.ToString(CultureInfo.InvariantCulture);

    private static bool IsPlainWord(string name)
    {
        if (name is "" || !(char.IsLetter(name[0]) || name[0] == '_') || char.IsWhiteSpace(name[^1]))
            return false;
        var letters = string.Concat(name.TakeWhile(char.IsLetter)).ToLowerInvariant();
        return letters.Length == name.Length
            ? letters is not ("true" or "false" or "wahr" or "falsch" or "vrai" or "faux" or "verdadero" or "falso")
            : letters.Length < ShortestMonth || !name.Any(char.IsDigit) || !Months.Contains(" " + letters, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^(?<whole>-?[1-9][0-9]{0,2}(?<mark>[.,'\s])[0-9]{3}(\k<mark>[0-9]{3})*)((?!\k<mark>)[.,]0+)?$")]
    private static partial Regex Thousands();
}
