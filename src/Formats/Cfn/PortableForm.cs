using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Cfn;

/// <summary>A function as it is written: a keyword's call, or else the function itself, which is a table.</summary>
internal readonly record struct Statement(CostFunction Function, int[] Scope, KeywordCall? Call, bool IsPortable = true);

/// <summary>
/// Restates the keyword functions that toulbar2 misreads or refuses in a .cfn file, in 1.1.1 or in 1.3.0. The same costs are given
/// by another keyword where there is one, or else by a table where that is small.
/// </summary>
internal static class PortableForm
{
    private const int LargestTable = 10_000;
    private const int LargestIgnoredClique = 3;

    private static readonly Argument Forbidden = new(Cost.Forbidden, IsCost: true);

    public static IEnumerable<Statement> Of(Network network, CostFunction function)
    {
        if (function.Call?.Keyword == "knapsackc")
            return ((FunctionSum)function).Parts.SelectMany(part => Of(network, part));
        if (function is TableFunction)
            return [new(function, function.Variables, null)];
        var sizes = Array.ConvertAll(function.Variables, x => network.Sizes[x]);
        var statement = function is Knapsack knapsack ? Linear(knapsack, sizes) : Synonym(function, sizes);
        if (statement.IsPortable && !IsMisread(statement.Call!, sizes, network.Units))
            return [statement];
        if (CostTable.Product(sizes) > LargestTable)
            return [statement with { IsPortable = false }];
        var table = new TableFunction(function.Variables, CostTable.Tabulate(sizes, function.CostOf)) { Offset = function.Offset };
        return [new(table, table.Variables, null)];
    }

    private static bool IsMisread(KeywordCall call, int[] sizes, CostUnits units) =>
        (call.Keyword, call.Arguments is [var first, ..] ? first.Word : null) switch
        {
            (">=" or ">" or "=" or "disj" or "sdisj", _) => units.Maximize || units.Decimals > 0,
            ("sgcc", "var") => !CanMeet([.. call.Arguments.Skip(3).Chunk(3)], sizes),
            ("MST" or "smstdp", _) => sizes.Max() > sizes.Length,
            ("wvaramong" or "wvarsum", not "hard") or ("sregular", "edit") or ("sgrammar" or "sgrammardp" or "wcsp", _) => true,
            _ => false,
        };

    /// <summary>toulbar2 calls the network infeasible when no counts meet all bounds, although they are soft.</summary>
    private static bool CanMeet(Argument[][] bounds, int[] sizes) =>
        bounds.Sum(row => row[1].Number) <= sizes.Length && bounds.Sum(row => row[2].Number) >= sizes.Length;

    private static Statement Synonym(CostFunction function, int[] sizes)
    {
        var (keyword, arguments) = function.Call!;
        Statement As(string other, IEnumerable<Argument> list) => new(function, function.Variables, new(other, [.. list]));
        return keyword switch
        {
            // toulbar2 negates the constant of these two, but does not swap the variables.
            "<" or "<=" => As(keyword.Replace('<', '>'), [new(-arguments[0].Number), arguments[1]]) with
            {
                Scope = [function.Variables[1], function.Variables[0]],
            },
            "walldifferent" => As("walldiff", arguments),
            "sregulardp" => As("sregular", arguments),
            "salldiffdp" when arguments[0].Word != "var" => As("salldiff", arguments),
            "sgccdp" when arguments[0].Word != "var" => As("sgcc", arguments),
            "salldiffkp" => As("salldiff", [Word("var"), Forbidden]),
            "sgcckp" => As("sgccdp", [Word("var"), .. arguments.Skip(1)]),
            "gcc" => As("sgccdp", [Word("var"), Forbidden, .. arguments.Take(1 + (3 * (int)arguments[0].Number))]),
            "alldiff" => new(function, function.Variables, AllDifferent(arguments, sizes)),
            "wregular" => As(keyword, CheapestRows(arguments)),
            _ => As(keyword, arguments),
        };
    }

    private static KeywordCall AllDifferent(IReadOnlyList<Argument> arguments, int[] sizes)
    {
        var count = (int)arguments[0].Number;
        var excepted = arguments.Skip(1).Take(count).Select(value => value.Number).ToHashSet();
        var deltas = arguments.Skip(count + 2).Chunk(2).Where(row => row[1].Number > 0).ToDictionary(row => row[0].Number, row => row[1]);
        var values = Enumerable.Range(0, sizes.Max()).Where(value => !excepted.Contains(value)).ToArray();
        if (count > 0)
            return new("sgccdp", [Word("var"), Forbidden, new(values.Length), .. values.SelectMany(value => Numbers(value, 0, 1))]);
        if (deltas.Count == 0 || values.Length <= sizes.Length)
            return new("salldiff", [Word("var"), Forbidden]);
        Argument[] Row(int value) => [.. Numbers(value, 1, 1), deltas.GetValueOrDefault(value, new(0, IsCost: true)), Forbidden];
        return new("sgcc", [Word("wdec"), Forbidden, new(values.Length), .. values.SelectMany(Row)]);
    }

    /// <summary>Of a state or transition that is listed twice, toulbar2 does not keep the cheaper.</summary>
    private static List<Argument> CheapestRows(IReadOnlyList<Argument> arguments)
    {
        List<Argument> kept = [arguments[0]];
        var place = 1;
        foreach (var width in (ReadOnlySpan<int>)[2, 2, 4])
        {
            var length = width * (int)arguments[place].Number;
            var listed = arguments.Skip(place + 1).Take(length).Chunk(width);
            var rows = listed.GroupBy(row => row.Length == 2 ? (row[0], default, default) : (row[0], row[1], row[2])).ToArray();
            kept.AddRange([new(rows.Length), .. rows.SelectMany(same => same.MinBy(row => row[^1].Number)!)]);
            place += 1 + length;
        }

        return kept;
    }

    /// <summary>1.1.1 knows only the knapsack on Booleans, and no version has knapsackp in .cfn.</summary>
    private static Statement Linear(Knapsack function, int[] sizes)
    {
        var scope = function.Variables;
        if (function.Call is { Keyword: "clique" } && scope.Length > LargestIgnoredClique)
            return new(function, scope, function.Call);
        if (scope.Length > 0 && Array.TrueForAll(sizes, size => size == 2))
        {
            var weights = scope.Select((_, i) => function.Weight(i, 1) - function.Weight(i, 0));
            var numbers = Numbers([function.Capacity - scope.Select((_, i) => function.Weight(i, 0)).Sum(), .. weights]).ToArray();
            if (Array.TrueForAll(numbers, number => Math.Abs(number.Number) <= Limits.Parameter))
                return new(function, scope, new("knapsack", numbers));
        }

        if (function.Call is { Keyword: not ("knapsackp" or "clique") } call)
            return new(function, scope, call, IsPortable: false);
        var triplets = scope
            .SelectMany((x, i) => Enumerable.Range(0, sizes[i]).Select(a => new[] { x, a, function.Weight(i, a) }))
            .Where(triplet => triplet[2] != 0)
            .ToArray();
        var listed = Numbers([function.Capacity, triplets.Length, .. triplets.SelectMany(triplet => triplet)]);
        return new(function, scope, new("knapsackv", [.. listed]), IsPortable: false);
    }

    private static Argument Word(string word) => new(0, word);

    private static IEnumerable<Argument> Numbers(params long[] numbers) => numbers.Select(number => new Argument(number));
}
