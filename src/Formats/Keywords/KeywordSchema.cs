using System.Collections.Frozen;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

internal enum FieldShape
{
    Single,

    /// <summary>Rows, after their count in .wcsp.</summary>
    Counted,

    /// <summary>One row for each variable of the scope.</summary>
    PerVariable,

    /// <summary>One counted list of rows for each variable of the scope.</summary>
    CountedPerVariable,
}

/// <summary>
/// A named parameter in .cfn. <paramref name="Row"/> has a letter for each item: word, integer, cost, value, or x for a variable.
/// </summary>
internal sealed record Field(string Name, FieldShape Shape, string Row, bool IsOptional);

/// <summary>The keywords, and how their parameters in .wcsp order are named and grouped in .cfn.</summary>
internal static class KeywordSchema
{
    private const string Priced = "metric:w cost:c";

    // A row is marked * when counted, @ when there is one per variable, and # when each variable has a counted list.
    // A name that ends with ? may be left out. knapsackc has no form in .cfn.
    private static readonly FrozenDictionary<string, Field[]> Fields = new (string Keywords, string Fields)[]
    {
        (">= > <= < =", "cst:i delta:i"),
        ("disj", "cstx:i csty:i penalty:c"),
        ("sdisj", "cstx:i csty:i xinfty:i yinfty:i costx:c costy:c"),
        ("clique", "rhs:i values:#v"),
        ("knapsack", "capacity:i weights:@i"),
        ("knapsackp", "capacity:i weightedvalues:#vi"),
        ("knapsackv", "capacity:i weightedvalues:*xvi"),
        ("wdiverse whdiverse wtdiverse", "distance:i values:@v"),
        ("salldiff salldiffdp salldiffkp walldiff walldifferent wsame", Priced),
        ("sgcc sgccdp sgcckp wgcc wsamegcc", Priced + " bounds:*vii"),
        ("ssame", "cost:c vars1:*x vars2:*x"),
        ("samong samongdp", Priced + " min:i max:i values:*v"),
        ("wamong", Priced + " values:*v min:i max:i"),
        ("wvaramong", Priced + " values:*v"),
        ("woverlap wsum", Priced + " comparator:w to:i"),
        ("wvarsum", Priced + " comparator:w"),
        ("sregular sregulardp", Priced + " nb_states:i starts:*i ends:*i transitions:*ivi"),
        ("wregular", "nb_states:i starts:*ic ends:*ic transitions:*ivic"),
        ("sgrammar sgrammardp", Priced + " nb_symbols:i nb_values:i start:i terminals:*iv non_terminals:*iii"),
        ("max smaxdp", "defaultcost:c tuples:*xvc"),
        ("alldiff", "exceptedvalues?:*v deltacosts?:*vc"),
        ("gcc", "bounds:*vii deltacosts?:*vc"),
        ("wcsp", "cfn:w lb:w ub:w duplicatehard:i strongduality:i"),
        ("MST smstdp knapsackc", ""),
    }
        .SelectMany(entry => entry.Keywords.Split(' ').Select(keyword => (keyword, entry.Fields)))
        .ToFrozenDictionary(
            entry => entry.keyword,
            entry => Array.ConvertAll(entry.Fields.Split(' ', StringSplitOptions.RemoveEmptyEntries), Parse)
        );

    public static IEnumerable<string> Keywords => Fields.Keys.Order(StringComparer.Ordinal);

    public static string Known(string keyword, Func<string, InputException> error) =>
        Fields.ContainsKey(keyword)
            ? keyword
            : throw error($"expected a keyword, found {Tokenizer.Show(keyword)}; the nearest is '{Spelling.Nearest(keyword, Keywords)}'");

    public static Field[] Of(string keyword) => Fields[keyword];

    /// <summary>Two metrics add costs to every row.</summary>
    public static string RowOf(Field field, string? metric) =>
        (field.Shape, metric) switch
        {
            (FieldShape.Counted, "wdec") => field.Row + "cc",
            (FieldShape.Counted, "weight") => field.Row + "c",
            _ => field.Row,
        };

    private static Field Parse(string text)
    {
        var parts = text.Split(':');
        return new Field(
            parts[0].TrimEnd('?'),
            (FieldShape)("*@#".IndexOf(parts[1][0], StringComparison.Ordinal) + 1),
            parts[1].TrimStart('*', '@', '#'),
            IsOptional: parts[0].EndsWith('?')
        );
    }
}
