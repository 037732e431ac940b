using MucWcsp.Tables;

namespace MucWcsp.Backends.Proving;

/// <summary>
/// A network as a proof knows it. Only functions of two or more variables are numbered; the others are part of its costs.
/// </summary>
internal static class Numbering
{
    public static bool IsNumbered(CostFunction function) => function.Variables.Length > 1;

    public static int Count(TableNetwork network) => network.All.Count(IsNumbered);

    public static Dictionary<CostFunction, int> Of(TableNetwork network) =>
        network.All.Where(IsNumbered).Index().ToDictionary(function => function.Item, function => function.Index);

    public static int[] UpTo(int count) => [.. Enumerable.Range(0, count)];
}
