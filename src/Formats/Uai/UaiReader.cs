using System.Globalization;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Uai;

/// <summary>Reads .uai and .LG with their evidence. A cost is an energy, −ln p, so the optimum is the most probable assignment.</summary>
internal sealed class UaiReader(Tokenizer tokens, bool isLogarithmic)
{
    private const int Decimals = 7;
    private const double Scale = 1e7;
    private const double LargestEnergy = 1e10;

    public Network Read(string name, string? evidence)
    {
        var kind = tokens.Word("MARKOV or BAYES");
        if (kind.ToUpperInvariant() is not ("MARKOV" or "BAYES"))
            throw tokens.Unexpected("MARKOV or BAYES", kind);
        var builder = new NetworkBuilder(name);
        var declared = new Declarations(builder, cause => tokens.Error(cause));
        var count = tokens.Integer("the number of variables", 0, Limits.Variables);
        while (declared.Variables.Count < count)
            declared.AddVariable(null, tokens.Integer("a domain size", 1, Limits.DomainSize));

        List<int[]> scopes = [];
        for (var functions = tokens.Integer("the number of functions", 0, Limits.Functions); scopes.Count < functions;)
        {
            List<int> scope = [];
            for (var arity = tokens.Integer("an arity", 0, count); scope.Count < arity;)
                scope.Add((int)tokens.Integer("a variable index", 0, count - 1));
            scopes.Add(declared.Scope(scope));
        }

        Int128 offset = 0,
            top = 1;
        foreach (var scope in scopes)
        {
            var function = ReadTable(scope, declared.Sizes(scope));
            builder.Add(function);
            (offset, top) = (offset + function.Offset, top + function.Table.MaxBelow(Cost.Forbidden));
            if (top - offset > long.MaxValue)
                throw tokens.Error("the energies overflow 64 bits");
        }

        tokens.ExpectEnd($"the header's {scopes.Count} tables");
        if (evidence is not null)
            Observe(builder, evidence);
        return builder.Build((long)top, new CostUnits(Decimals, (long)offset, isEnergy: true));
    }

    /// <summary>The file is a count and its pairs. An older form has the number of samples in front, which makes the total even.</summary>
    private static void Observe(NetworkBuilder builder, string path)
    {
        using var stream = InputStream.OpenFile(path);
        using var text = new Tokenizer(stream, path);
        List<(long Value, long Line)> numbers = [];
        while (!text.AtEnd)
            numbers.Add((text.Integer("a count or an index", 0, int.MaxValue), text.Line));
        if (numbers.Count == 0)
            return;
        var first = numbers is [(1, _), var pairs, ..] && numbers.Count == 2 + (2 * pairs.Value) ? 1 : 0;
        if (numbers.Count - first - 1 != 2 * numbers[first].Value)
            throw text.Error($"expected {numbers[first].Value} pairs of a variable and a value, found {numbers.Count - first - 1} numbers");
        foreach (var pair in numbers.Skip(first + 1).Chunk(2))
        {
            int Index(int i, string what, int count) =>
                pair[i].Value < count
                    ? (int)pair[i].Value
                    : throw text.Error($"expected {what} (0 to {count - 1}), found '{pair[i].Value}'", pair[i].Line);
            var x = Index(0, "a variable index", builder.Variables.Count);
            builder.AddSparseTable([x], Cost.Forbidden, [([Index(1, "a value index", builder.Variables[x].DomainSize)], 0)], "evidence");
        }
    }

    private TableFunction ReadTable(int[] scope, int[] sizes)
    {
        var count = CostTable.Product(sizes);
        if (count > Limits.TableSize)
            throw tokens.Error($"the next table has more entries than the limit of {Limits.TableSize}");
        tokens.Integer("the table's number of entries", count, count);
        List<long> energies = [];
        while (energies.Count < count)
            energies.Add(Energy());
        var offset = Math.Min(0, energies.Min());
        return new TableFunction(scope, CostTable.FromDense(sizes, [.. energies.Select(e => e == Cost.Forbidden ? e : e - offset)]))
        {
            Offset = offset,
        };
    }

    private long Energy()
    {
        var what = isLogarithmic ? "a logarithm of a probability" : "a probability (not negative)";
        var token = tokens.Word(what);
        if (isLogarithmic && token.Equals("-inf", StringComparison.OrdinalIgnoreCase))
            return Cost.Forbidden;
        if (!double.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            throw tokens.Unexpected(what, token);
        var energy = isLogarithmic ? -number : -Math.Log(number);
        return double.IsPositiveInfinity(energy) ? Cost.Forbidden
            : Math.Abs(energy) <= LargestEnergy ? (long)Math.Round(energy * Scale)
            : throw tokens.Unexpected(what, token);
    }
}
