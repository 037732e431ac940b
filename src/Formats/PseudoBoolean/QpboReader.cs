using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.PseudoBoolean;

/// <summary>Reads QPBO: the upper half of a symmetric matrix, so that an entry off the diagonal counts twice.</summary>
internal sealed class QpboReader(Tokenizer tokens)
{
    public Network Read(string name)
    {
        var size = (int)tokens.Integer("the number of variables", -Limits.Variables, Limits.Variables);
        var count = tokens.Integer("the number of entries", -Limits.Functions, Limits.Functions);
        List<Entry> entries = [];
        while (entries.Count < Math.Abs(count))
        {
            if (tokens.AtEnd)
                throw tokens.Error(
                    $"expected {Math.Abs(count)} entries as the header says, found the end of the file after {entries.Count}"
                );
            entries.Add(ReadEntry(Math.Abs(size)));
        }

        tokens.ExpectEnd($"the header's {entries.Count} entries");
        var costs = new SignedCosts(SignedCosts.DecimalsFor(entries.Select(entry => entry.Weight)), maximize: count < 0, tokens);
        var (first, second) = size < 0 ? (1, -1) : (0, 1);
        List<CostFunction> functions = new(entries.Count);
        foreach (var (x, y, weight, line) in entries)
        {
            tokens.Stop.ThrowIfCancellationRequested();
            var w = costs.Scale(weight, line) * (x == y ? 1 : 2);
            var table =
                x == y
                    ? CostTable.FromDense([2], [w * first, w * second])
                    : CostTable.FromDense([2, 2], [w * first * first, w * first * second, w * second * first, w]);
            functions.Add(costs.Function(x == y ? [x] : [x, y], SignedCosts.Shift(table), line));
        }

        return new(name, new Booleans(Math.Abs(size), size < 0 ? ["+1", "-1"] : null), functions, costs.Top, costs.Units);
    }

    private Entry ReadEntry(int variables)
    {
        var (x, y) = ((int)tokens.Integer("a variable", 1, variables), (int)tokens.Integer("a variable", 1, variables));
        var word = tokens.Word("a coefficient");
        return Numeral.TryParse(word, out var weight)
            ? new(x - 1, y - 1, weight, tokens.Line)
            : throw tokens.Unexpected("a coefficient", word);
    }

    private readonly record struct Entry(int First, int Second, Numeral Weight, long Line);
}
