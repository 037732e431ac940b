using System.Text.RegularExpressions;
using MucWcsp.Text;

namespace MucWcsp.Celar;

/// <summary>What cst.txt says: prose that names the objective, and among it prices such as <c>a1 = 1000</c>.</summary>
internal sealed partial class CelarCriteria
{
    public const int LargestLevel = 9999;

    public Dictionary<int, long> BreakPrices { get; } = [];

    public Dictionary<int, long> MovePrices { get; } = [];

    public bool AsksForSpan { get; private set; }

    public void Read(LineReader line)
    {
        var prose = line.Prose();
        AsksForSpan |=
            prose.Contains("span", StringComparison.OrdinalIgnoreCase) || prose.Contains("largest", StringComparison.OrdinalIgnoreCase);
        if (!prose.Contains('=', StringComparison.Ordinal))
            return;
        foreach (Match match in Price().Matches(prose))
        {
            var (name, text) = (match.Groups["name"].Value, match.Groups["price"].Value);
            if (!Tokenizer.TryInteger(text, 0, Limits.Parameter, out var price))
                throw line.Unexpected($"the price {name} ({Tokenizer.Range(0, Limits.Parameter)})", text);
            var (prices, level) = (name[0] is 'a' or 'A' ? BreakPrices : MovePrices, int.Parse(name.AsSpan(1), provider: null));
            if (!prices.TryAdd(level, price) && prices[level] != price)
                throw line.Error($"{name} is both {prices[level]} and {price}");
        }
    }

    /// <summary>The price takes in separators of thousands, so that 1,000 is refused and not read as 1.</summary>
    [GeneratedRegex(@"\b(?<name>[abAB][0-9]{1,4}) ?= ?(?<price>[0-9]+([.,'][0-9]+| [0-9]{3}\b)*([eE][-+]?[0-9]+)?(?!\w)|[^ ]*)")]
    private static partial Regex Price();
}
