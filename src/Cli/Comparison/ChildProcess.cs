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
    /// <summary>The command that starts this tool again.</summary>
    public static string[] Self =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(ChildProcess).Assembly.Location]
            : [Environment.ProcessPath!];

    public string Output => string.Join('\n', Lines.Select(line => line.Text));

    public string LastError =>
        Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).LastOrDefault() ?? "";

    public static bool IsInstalled(string program) =>
        File.Exists(program) && Path.GetDirectoryName(program) is not ""
        || (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)) || File.Exists(Path.Combine(folder, program + ".exe")));

    /// <summary>Runs a command without a shell, and kills it after <paramref name="seconds"/> or on cancellation.</summary>
    public static ChildProcess Run(IReadOnlyList<string> command, double seconds, CancellationToken stop, string folder = "")
    {
        using var process = Start(command, folder);
        var clock = Stopwatch.StartNew();
        process.StandardInput.Close();
        List<(double, string)> lines = [];
        var errors = "";
        Thread[] readers =
        [
            new(() => errors = process.StandardError.ReadToEnd()),
            new(() =>
            {
                while (process.StandardOutput.ReadLine() is { } line)
                    lines.Add((clock.Elapsed.TotalSeconds, line));
            }),
        ];
        Array.ForEach(readers, reader => reader.Start());
        var (peak, timedOut) = (0L, false);
        while (!process.WaitForExit(50))
        {
            peak = Math.Max(peak, PeakOf(process));
            if (stop.IsCancellationRequested || (timedOut = clock.Elapsed.TotalSeconds >= seconds))
                process.Kill(entireProcessTree: true);
        }

        var elapsed = clock.Elapsed.TotalSeconds;
        Array.ForEach(readers, reader => reader.Join());

        // Ctrl-C reaches the child too, and may end it before we hear of it ourselves.
        if (process.ExitCode is Cli.ExitCode.Interrupted or Cli.ExitCode.Terminated)
            stop.WaitHandle.WaitOne(500);
        stop.ThrowIfCancellationRequested();
        return new(process.ExitCode, lines, errors, elapsed, timedOut, peak);
    }

    private static Process Start(IReadOnlyList<string> command, string folder)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(command[0], command.Skip(1))
                {
                    WorkingDirectory = folder,
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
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
