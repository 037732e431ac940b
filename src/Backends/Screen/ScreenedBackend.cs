using MucWcsp.Layering;

namespace MucWcsp.Backends.Screen;

/// <summary>Asks the screen first, and the fallback, if there is one, for what the screen cannot settle.</summary>
internal sealed class ScreenedBackend(Screen screen, ICspBackend? fallback, Statistics statistics) : ICspBackend
{
    public long Ticks => screen.Ticks + (fallback?.Ticks ?? 0);

    public CspAnswer Solve(IReadOnlyList<HardConstraint> constraints, int[] hint)
    {
        var answer = screen.Solve(constraints, hint);
        if (answer.IsUnknown)
            return fallback?.Solve(constraints, hint) ?? answer;
        statistics.Add(Counter.ScreenCalls);
        return answer;
    }
}
