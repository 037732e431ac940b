using System.Globalization;

namespace MucWcsp.Tests;

/// <summary>The seeds of a property test. MUCWCSP_SEEDS=N asks every such test for N of them, for a long run outside CI.</summary>
internal static class Seeds
{
    public static IEnumerable<int> UpTo(int usual) =>
        Enumerable.Range(
            0,
            Environment.GetEnvironmentVariable("MUCWCSP_SEEDS") is { } n ? int.Parse(n, CultureInfo.InvariantCulture) : usual
        );
}
