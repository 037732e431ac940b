using MucWcsp.Functions;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Solutions;

/// <summary>Reads an assignment as we write it, or as toulbar2 does with any of its -w and -s styles.</summary>
internal sealed class SolutionReader(Tokenizer tokens, Network network)
{
    private readonly int _count = network.Variables.Count;

    /// <summary>A partial solution has values for the first variables, or for any by name.</summary>
    public int[] Read(bool mayBePartial)
    {
        var entries = LastSolution();
        if (entries.Count < _count && !(mayBePartial && entries.Count > 0))
            throw tokens.CutOff($"a value of {network.Variables[entries.Count].Name}");
        if (entries.Count > _count)
            DropAuxiliary(entries);

        // toulbar2 has its own names for unnamed variables, which hold only in the variables' order.
        var isInOrder = entries.Index().All(entry => Label(entry.Item, entry.Index) is not { } label || Names(label, entry.Index));
        var byName = isInOrder ? null : network.Variables.DistinctBy(x => x.Name).ToDictionary(x => x.Name, x => x.Index);
        var values = new int[_count];
        Array.Fill(values, -1);
        foreach (var (place, entry) in entries.Index())
        {
            tokens.Stop.ThrowIfCancellationRequested();
            var (label, x) = (Label(entry, place), place);
            if (byName is not null && ((label is not null && !byName.TryGetValue(label, out x)) || values[x] >= 0))
                throw Unexpected("a variable of the network that has no value yet", entry);
            values[x] = Value(network.Variables[x], entry, label);
        }

        return values;
    }

    /// <summary>A line that is long enough is a solution of its own. Otherwise one solution is spread over the lines.</summary>
    private List<Entry> LastSolution()
    {
        List<Entry> entries = [];
        var solutions = 1;
        while (!tokens.AtEnd)
        {
            if (entries.Count >= Math.Max(2, _count) && entries[0].Line == entries[^1].Line && tokens.Line > entries[0].Line)
            {
                entries.Clear();
                solutions++;
            }

            entries.Add(new Entry(tokens.Word("a value"), tokens.Line));
        }

        if (_count == 1 && entries.Count > 1 && entries.DistinctBy(entry => entry.Line).Count() == entries.Count)
            (solutions, entries) = (entries.Count, [entries[^1]]);
        if (solutions > 1)
            tokens.Warn($"the file holds {solutions} solutions; the last one counts");
        return entries;
    }

    /// <summary>toulbar2 decomposes global functions over variables of its own, and writes their values last.</summary>
    private void DropAuxiliary(List<Entry> entries)
    {
        if (network.Functions.All(function => function is TableFunction or ArithmeticFunction))
            throw Unexpected($"the end of the file after the {_count} values of the network's variables", entries[_count]);
        tokens.Warn($"the {entries.Count - _count} values after those of the {_count} variables are taken to be auxiliary, and ignored");
        entries.RemoveRange(_count, entries.Count - _count);
    }

    /// <summary>The variable's part of <c>variable=value</c>. Both kinds of name can hold an equals sign.</summary>
    private string? Label(Entry entry, int place)
    {
        if (entry.Text.IndexOf('=', StringComparison.Ordinal) is not (> 0 and var sign))
            return null;
        var x = network.Variables[place];
        return x.ValueNames?.Contains(entry.Text) is true ? null
            : entry.Text.StartsWith(x.Name + "=", StringComparison.Ordinal) ? x.Name
            : entry.Text[..sign];
    }

    private bool Names(string label, int x) =>
        label == network.Variables[x].Name || (!network.Variables[x].HasName && (DefaultNames.Variable(label) == x || label == $"{x}"));

    /// <summary>A value can be named by a number. Alone, a number is an index first; after a variable's name, it is a name first.</summary>
    private int Value(Variable x, Entry entry, string? label)
    {
        var text = label is null ? entry.Text : entry.Text[(label.Length + 1)..];
        var isIndex = Tokenizer.TryInteger(text, 0, x.DomainSize - 1, out var index);
        if (isIndex && label is null)
            return (int)index;
        var named = x.ValueNames is null ? DefaultNames.Value(text) : Array.IndexOf(x.ValueNames, text);
        return named >= 0 && named < x.DomainSize ? named
            : isIndex ? (int)index
            : throw Unexpected($"a value of {x.Name} ({Tokenizer.Range(0, x.DomainSize - 1)}, or a name)", entry);
    }

    private InputException Unexpected(string expected, Entry found) =>
        tokens.Error($"expected {expected}, found {Tokenizer.Show(found.Text)}", found.Line);

    private readonly record struct Entry(string Text, long Line);
}
