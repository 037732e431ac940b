using System.Globalization;

namespace MucWcsp.Text;

/// <summary>toulbar2 calls unnamed variables x0, x1, … and unnamed values v0, v1, …. Another word has the index −1.</summary>
internal static class DefaultNames
{
    public static int Variable(string name) => Index('x', name);

    public static int Value(string name) => Index('v', name);

    private static int Index(char letter, string name) =>
        name.StartsWith(letter)
        && name is not [_, '0', _, ..]
        && int.TryParse(name.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            ? index
            : -1;
}
