using MucWcsp.Text;

namespace MucWcsp.Solutions;

/// <summary>Reads a plan by names, as we wrote it or as a spreadsheet saved it. <paramref name="file"/> locates the errors.</summary>
internal sealed class PlanReader(Tokenizer file, Network network)
{
    public const int NoValue = -1;

    private readonly (string Variable, string Value) _words = PlanLayout.Words(network);
    private readonly ILookup<string, Variable> _byName = network.Variables.ToLookup(x => x.Name);
    private readonly int[] _values = [.. network.Sizes.Select(_ => NoValue)];

    /// <summary>
    /// In a partial plan, a variable without a row or with an empty cell has <see cref="NoValue"/>. It may be older than the network, so a
    /// row with a name that is gone only gets a warning.
    /// </summary>
    public int[] Read(string text, PlanLayout layout, bool mayBePartial)
    {
        var (last, isFirst) = (1, true);
        InputException? firstMisfit = null;
        foreach (var (cells, line) in layout.Rows(text).Where(row => row.Line > layout.HeaderLine))
        {
            file.Stop.ThrowIfCancellationRequested();
            var (name, value) = (cells.ElementAtOrDefault(layout.VariableColumn) ?? "", cells.ElementAtOrDefault(layout.ValueColumn) ?? "");
            if (string.IsNullOrWhiteSpace(name + value) || (cells[0].StartsWith('#') && !_byName.Contains(name)))
                continue;
            var names = SpreadsheetText.Readings(name, _byName.Contains);
            if (names is [] && isFirst && layout.HeaderLine == 0)
                throw file.Error($"expected a header with '{_words.Variable}' and '{_words.Value}', found {Tokenizer.Show(name)}", line);
            if (names is [] && name.Trim().Equals(_words.Variable, StringComparison.OrdinalIgnoreCase))
                continue;
            try
            {
                var variables = _byName[Only(names, name, $"a {_words.Variable} of {network.Name}", line)];
                if (!string.IsNullOrWhiteSpace(value))
                    Assign(variables.FirstOrDefault(x => _values[x.Index] == NoValue) ?? variables.Last(), value, line);
                else if (!mayBePartial)
                    throw Missing(variables.First(), "", line);
            }
            catch (InputException misfit) when (mayBePartial)
            {
                firstMisfit ??= misfit;
                file.Warn($"{misfit.Cause}; the row is left out", line);
            }

            (last, isFirst) = (line, false);
        }

        var missing = _values.AsSpan().Count(NoValue);
        if (firstMisfit is not null && missing == _values.Length)
            throw firstMisfit;
        return missing == 0 || mayBePartial
            ? _values
            : throw Missing(network.Variables[Array.IndexOf(_values, NoValue)], missing > 1 ? $", nor for {missing - 1} more" : "", last);
    }

    private void Assign(Variable x, string cell, int line)
    {
        int IndexOf(string name) =>
            x.ValueNames is not null ? Array.IndexOf(x.ValueNames, name)
            : DefaultNames.Value(name.StartsWith('v') ? name : "v" + name) is var index && index < x.DomainSize ? index
            : NoValue;
        var expected = $"a {_words.Value} of {_words.Variable} {x.Name}";
        var value = IndexOf(Only(SpreadsheetText.Readings(cell, name => IndexOf(name) >= 0), cell, expected, line));
        if (_values[x.Index] == value)
            file.Warn($"{_words.Variable} {x.Name} is listed twice", line);
        else if (_values[x.Index] != NoValue)
            throw file.Error($"{_words.Variable} {x.Name} has both {x.ValueName(_values[x.Index])} and {x.ValueName(value)}", line);
        _values[x.Index] = value;
    }

    private string Only(string[] readings, string cell, string expected, int line) =>
        readings switch
        {
            [var only] => only,
            [] => throw file.Error($"expected {expected}, found {Tokenizer.Show(cell)}", line),
            _ => throw file.Error($"{Tokenizer.Show(cell)} may be {string.Join(" or ", readings)}; write it with digits only", line),
        };

    private InputException Missing(Variable x, string others, int line) =>
        file.Error(
            $"the plan has no {_words.Value} for {_words.Variable} {x.Name}{others}"
                + (network.Objective == PlanObjective.Weight ? "; camera 0 leaves a photograph out" : ""),
            line
        );
}
