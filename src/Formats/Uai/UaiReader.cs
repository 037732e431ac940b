using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Uai;

/// <summary>Reads .uai and .LG with their evidence. A cost is an energy, −ln p, so the optimum is the most probable assignment.</summary>
internal sealed class UaiReader(Tokenizer tokens, bool isLogarithmic)
{
    private const int Decimals = 7;
    private const double Scale = 1e7;
    private const double LargestEnergy = 1e10;

    private readonly List<(TableFunction Function, float[] Remainders)> _tables = [];

    /// <summary>The least energy that was read as probability zero although it is finite, and its line.</summary>
    private (Int128 Cost, long Line)? _cutOff;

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

        if (_cutOff is var (cost, line) && cost < top)
            throw tokens.Error($"a logarithm below -{LargestEnergy:0e0} cannot stand for zero: the others add up to less", line);
        tokens.ExpectEnd($"the header's {scopes.Count} tables");
        if (evidence is not null)
            Observe(builder, evidence);
        return builder.Build((long)top, new CostUnits(Decimals, (long)offset, isEnergy: true) { ExactEnergy = ExactEnergy(_tables) });
    }

    private static Func<int[], double> ExactEnergy(List<(TableFunction Function, float[] Remainders)> tables) =>
        assignment =>
        {
            var (cost, remainder) = (0L, 0.0);
            foreach (var (function, remainders) in tables)
            {
                var row = CostTable.IndexOf(Array.ConvertAll(function.Variables, x => assignment[x]), function.Table.Sizes);
                (cost, remainder) = (cost + function.Table.Costs[row] + function.Offset, remainder + remainders[row]);
            }

            return (cost + remainder) / Scale;
        };

    /// <summary>The file is a count and its pairs. An older form has the number of samples in front, which makes the total even.</summary>
    private void Observe(NetworkBuilder builder, string path)
    {
        using var stream = InputStream.OpenFile(path);
        using var text = new Tokenizer(stream, path, stop: tokens.Stop);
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
            tokens.Stop.ThrowIfCancellationRequested();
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
        List<float> remainders = [];
        while (energies.Count < count)
        {
            var (cost, remainder) = isLogarithmic ? FromLogarithm() : FromProbability();
            energies.Add(cost);
            remainders.Add((float)remainder);
        }

        var (costs, offset) = (energies.ToArray(), Math.Min(0, energies.Min()));
        foreach (ref var cost in costs.AsSpan())
            cost -= cost == Cost.Forbidden ? 0 : offset;
        _tables.Add((new TableFunction(scope, CostTable.FromDense(sizes, costs)) { Offset = offset }, [.. remainders]));
        return _tables[^1].Function;
    }

    private (long Cost, double Remainder) FromProbability()
    {
        const string What = "a probability (not negative)";
        var token = tokens.Number(What);
        if (!Numeral.TryParse(token, out var number) || number.Sign < 0)
            throw tokens.Unexpected(What, token);
        if (number.Sign == 0)
            return (Cost.Forbidden, 0);
        var energy = -number.Logarithm;
        if (Math.Abs(energy) > LargestEnergy)
            throw tokens.Unexpected($"a probability whose logarithm is within the limit of ±{LargestEnergy:0e0}", token);
        var cost = Math.Round(energy * Scale);
        return ((long)cost, (energy * Scale) - cost);
    }

    private (long Cost, double Remainder) FromLogarithm()
    {
        const string What = "a logarithm of a probability";
        const long Largest = (long)(LargestEnergy * Scale);
        var token = tokens.Number(What);
        if (Numeral.Infinity(token) < 0)
            return (Cost.Forbidden, 0);
        if (!Numeral.TryParse(token, out var number))
            throw tokens.Unexpected(What, token);
        var cost = -number.Scale(Decimals).Value;
        if (cost < -Largest)
            throw tokens.Unexpected($"{What} within the limit of {LargestEnergy:0e0}", token);
        if (cost <= Largest)
            return ((long)cost, (double)(-number.Scale(2 * Decimals).Value - (cost * (long)Scale)) / Scale);
        if (_cutOff is null)
            tokens.Warn($"logarithms below -{LargestEnergy:0e0}, such as {Tokenizer.Show(token)}, are read as probability zero");
        if (!(_cutOff?.Cost <= cost))
            _cutOff = (cost, tokens.Line);
        return (Cost.Forbidden, 0);
    }
}
