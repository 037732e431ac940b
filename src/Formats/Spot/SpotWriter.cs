using MucWcsp.Problems;

namespace MucWcsp.Spot;

/// <summary>Writes a .spot file. As in the public files, the recorder counts among the constraints.</summary>
internal static class SpotWriter
{
    public static void Write(SpotProblem day, TextWriter text)
    {
        void Line(FormattableString line) => text.Write(FormattableString.Invariant(line) + "\n");
        Line($"{day.Photographs.Count}");
        foreach (var (id, weight, cameras, uses) in day.Photographs)
        {
            var pairs = cameras.Zip(uses, (camera, use) => FormattableString.Invariant($" {camera} {SpotProblem.Amount(use)}"));
            Line($"{id} {weight} {cameras.Length}{string.Concat(pairs)}");
        }

        Line($"{day.Conflicts.Count + (day.Capacity is null ? 0 : 1)}");
        foreach (var (scope, forbidden) in day.Conflicts)
        {
            var cameras = forbidden.Select((value, i) => day.Photographs[scope[i % scope.Length]].Cameras[value]);
            Line($"{scope.Length} {string.Join(' ', scope.Select(x => day.Photographs[x].Id).Concat(cameras))}");
        }

        if (day.Capacity is { } capacity)
            Line($"{SpotProblem.Amount(capacity)}");
    }
}
