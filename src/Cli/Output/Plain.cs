namespace MucWcsp.Cli.Output;

/// <summary>Names from users' files as text that a terminal shows and does not act on.</summary>
internal static class Plain
{
    public static string Text(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? string.Concat(text.Select(c => char.IsControl(c) ? '?' : c)) : text;

    /// <summary>A function in its field's words, or by its name, or else by its number in the file from zero.</summary>
    public static string FunctionName(Network network, int index) =>
        OwnWords(network, index) ?? network.Functions[index].Name ?? $"f{index}";

    public static string Function(Network network, int index) =>
        OwnWords(network, index)
        ?? $"{FunctionName(network, index)}({string.Join(", ", network.Functions[index].Scope.Select(x => network.Variables[x].Name))})";

    public static string WhyForbidden(Network network, int[] assignment) =>
        network
            .Functions.Index()
            .Where(f => f.Item.CostIn(assignment) >= network.UpperBound)
            .Select(f => $"forbidden by {Function(network, f.Index)}")
            .FirstOrDefault()
        ?? $"the total reaches the bound {network.Units.Format(network.UpperBound)}";

    private static string? OwnWords(Network network, int index) =>
        index >= network.FirstFix ? network.Functions[index].Name : FieldWords.Of(network)?.Function(index);
}
