using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;

namespace MucWcsp.Cli.Comparison;

/// <summary>What another program did: its lines of output with the seconds at which each came, and how it ended.</summary>
internal sealed record ChildProcess(
    int ExitCode,
    List<(double Seconds, string Text)> Lines,
    string Errors,
    double Seconds,
    bool TimedOut,
    long PeakBytes
)
{
    private const int PollMilliseconds = 50;

    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The command that starts this tool again. A native build for an older processor names the build that hands over to it,
    /// since the command may run on another machine.
    /// </summary>
    public static string[] Self =>
        Environment.ProcessPath! switch
        {
            var path when Path.GetFileNameWithoutExtension(path) == "dotnet" => [path, $"{AppContext.BaseDirectory}mucwcsp.dll"],
            var path when Path.GetExtension(path).StartsWith(".x86-64-v", StringComparison.Ordinal) => [Path.ChangeExtension(path, null)],
            var path => [path],
        };

    public string Output => string.Join('\n', Lines.Select(line => line.Text));

    public string LastError =>
        Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).LastOrDefault() ?? "";

    public static bool IsInstalled(string program) =>
        File.Exists(program) && Path.GetDirectoryName(program) is not ""
        || (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)) || File.Exists(Path.Combine(folder, program + ".exe")));

    /// <summary>Ctrl-C reaches a child too, and may end it before we hear of it ourselves.</summary>
    public static void AwaitOwnSignal(CancellationToken stop)
    {
        stop.WaitHandle.WaitOne(500);
        stop.ThrowIfCancellationRequested();
    }

    /// <summary>
    /// Runs a command without a shell, and kills it after <paramref name="seconds"/> or on cancellation. It inherits the environment,
    /// except for the variables whose names <paramref name="hides"/> picks.
    /// </summary>
    public static ChildProcess Run(
        IReadOnlyList<string> command,
        double seconds,
        CancellationToken stop,
        string folder = "",
        Func<string, bool>? hides = null
    )
    {
        using var process = Start(command, folder, hides);
        var clock = Stopwatch.StartNew();
        process.StandardInput.Close();
        ConcurrentQueue<(double Seconds, string Text)> lines = [], errors = [];
        Thread[] readers = [Collect(process.StandardOutput, lines, clock), Collect(process.StandardError, errors, clock)];
        var (peak, timedOut) = (0L, false);

        // The first looks come early, so that a short run's memory is seen too.
        for (var wait = 1; !process.WaitForExit(wait); wait = Math.Min(4 * wait, PollMilliseconds))
        {
            peak = Math.Max(peak, PeakOf(process));
            if (stop.IsCancellationRequested || (timedOut = clock.Elapsed.TotalSeconds >= seconds))
                process.Kill(entireProcessTree: true);
        }

        var elapsed = clock.Elapsed.TotalSeconds;

        // A process that the child left behind may hold the pipes open for ever.
        Array.ForEach(readers, reader => reader.Join(DrainTime));
        if (process.ExitCode is Cli.ExitCode.Interrupted or Cli.ExitCode.Terminated)
            AwaitOwnSignal(stop);
        stop.ThrowIfCancellationRequested();
        return new(process.ExitCode, [.. lines], string.Concat(errors.Select(line => line.Text + "\n")), elapsed, timedOut, peak);
    }

    private static Thread Collect(StreamReader pipe, ConcurrentQueue<(double, string)> lines, Stopwatch clock)
    {
        var reader = new Thread(() =>
        {
            using (pipe)
            {
                while (pipe.ReadLine() is { } line)
                    lines.Enqueue((clock.Elapsed.TotalSeconds, line));
            }
        })
        {
            IsBackground = true,
        };
        reader.Start();
        return reader;
    }

    private static Process Start(IReadOnlyList<string> command, string folder, Func<string, bool>? hides)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in hides is null ? [] : start.Environment.Keys.Where(hides).ToList())
            start.Environment.Remove(name);
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new UsageException($"{command[0]} is not installed, or not on the PATH");
        }
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            // It ended just now.
            return 0;
        }
    }
}
