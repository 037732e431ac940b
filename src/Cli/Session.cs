using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Events;
using ILogger = Microsoft.Extensions.Logging.ILogger;

namespace MucWcsp.Cli;

/// <summary>What every command needs of the process: its clock, its signals and its logger.</summary>
internal sealed class Session : ILogger, IDisposable
{
    private readonly CancellationTokenSource _signalled = new();
    private readonly PosixSignalRegistration[] _signals;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly TimeSpan _startUp;

    // Building the host takes longer than many solves, so it waits for the first message.
    private readonly Lazy<IHost> _host;

    public Session(bool verbose)
    {
        (IsVerbose, _host) = (verbose, new(BuildHost));
        _signals = [On(PosixSignal.SIGINT, ExitCode.Interrupted), On(PosixSignal.SIGTERM, ExitCode.Terminated)];

        // A native build gets here in less than the hundredth of a second to which Linux knows a process's start.
        if (!RuntimeFeature.IsDynamicCodeCompiled)
            return;

        // The start time comes from the wall clock, which may have been set since.
        using var process = Process.GetCurrentProcess();
        _startUp = TimeSpan.FromSeconds(
            Math.Clamp((DateTime.UtcNow - process.StartTime.ToUniversalTime() - _clock.Elapsed).TotalSeconds, 0, 0.5)
        );
    }

    public static Option<bool> Verbose { get; } = new("--verbose", "-v") { Description = "Log what the run does.", Recursive = true };

    public bool IsVerbose { get; }

    /// <summary>The time since the process started.</summary>
    public TimeSpan Elapsed => _startUp + _clock.Elapsed;

    /// <summary>Cancelled by SIGINT or SIGTERM. A SIGINT inherited as ignored, as in a script's background job, stays so.</summary>
    public CancellationToken Stop => _signalled.Token;

    public int? SignalExitCode { get; private set; }

    /// <summary>Whether the command's exit code stands even after a signal, as a competition asks.</summary>
    public bool HasOwnExitCodes { get; set; }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= (IsVerbose ? LogLevel.Debug : LogLevel.Warning);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (IsEnabled(logLevel))
            _host.Value.Services.GetRequiredService<ILogger<Session>>().Log(logLevel, eventId, state, exception, formatter);
    }

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        if (_host.IsValueCreated)
            _host.Value.Dispose();
    }

    private static IHost BuildHost()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSerilog(
            log =>
                log.MinimumLevel.Debug()
                    .WriteTo.Console(
                        outputTemplate: "{Level:w}: {Message:l}{NewLine}",
                        formatProvider: CultureInfo.InvariantCulture,
                        standardErrorFromLevel: LogEventLevel.Verbose
                    ),
            preserveStaticLogger: true
        );
        return builder.Build();
    }

    private PosixSignalRegistration On(PosixSignal signal, int exitCode) => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            SignalExitCode ??= exitCode;
            _signalled.Cancel();
        });
}
