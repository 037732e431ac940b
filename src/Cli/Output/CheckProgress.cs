using System.Globalization;

namespace MucWcsp.Cli.Output;

/// <summary>Shows on standard error how far a long check has come: on one line of a terminal, or on a line each second in a pipe.</summary>
internal sealed class CheckProgress(Session session) : IDisposable
{
    private readonly bool _isLive = ProgressDisplay.CanRedraw(session);
    private double _next = 1;
    private bool _isShown;

    /// <summary><paramref name="share"/> is null for a proof from a pipe.</summary>
    public void Report(double? share)
    {
        var seconds = session.Elapsed.TotalSeconds;
        if (seconds < _next)
            return;
        (_next, _isShown) = (seconds + (_isLive ? 0.1 : 1), true);
        var line = string.Create(CultureInfo.InvariantCulture, $"{seconds,7:F2} s  checking{100 * share: 0'%'}");
        Console.Error.Write(_isLive ? $"\r{line}\e[K" : line + "\n");
    }

    public void Dispose()
    {
        if (_isLive && _isShown)
            Console.Error.Write("\r\e[K");
    }
}
