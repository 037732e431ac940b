using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Tests;

/// <summary>A temporary folder, and the tool run in it as a user would run it.</summary>
internal sealed class Scratch : IDisposable
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(4);
    private static readonly Lock SlurmPorts = new();

    private readonly List<Process> _started = [];

    /// <summary>The build beside the tests, or the executable that MUCWCSP_TOOL names.</summary>
    public static string[] Tool { get; } =
        Environment.GetEnvironmentVariable("MUCWCSP_TOOL") is { Length: > 0 } tool
            ? [tool]
            : ["dotnet", Path.Combine(AppContext.BaseDirectory, "mucwcsp.dll")];

    /// <summary>
    /// The words before a command that let SIGINT reach it, since a test run in the background inherits that signal as ignored. Empty
    /// without GNU env.
    /// </summary>
    public static string[] WithSignals { get; } =
        ChildProcess.IsInstalled("env") && ChildProcess.Run(["env", "--default-signal", "true"], 60, CancellationToken.None).ExitCode == 0
            ? ["env", "--default-signal"]
            : [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("mucwcsp test ").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public static Network Parse(string text, string name = "test.wcsp", LoadOptions? options = null) =>
        NetworkFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), name, options);

    public static void WaitUntil(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, Deadline), "the awaited state never came");

    /// <summary>Waits for a process from <see cref="Start"/> to end, and returns its standard output.</summary>
    public static string Finish(Process process)
    {
        var output = process.StandardOutput.ReadToEndAsync();
        Assert.True(process.WaitForExit(Deadline) && output.Wait(Deadline), "the process did not end");
        return output.Result;
    }

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public ChildProcess Execute(params string[] command) =>
        ChildProcess.Run(command, Deadline.TotalSeconds, CancellationToken.None, Folder);

    /// <summary>Runs a script with the tool as its arguments. Clusters take turns, because all listen on Slurm's default ports.</summary>
    public ChildProcess ExecuteBesideSlurm(string script)
    {
        lock (SlurmPorts)
            return Execute([.. WithSignals, Paths.Shared("tools/with-slurm"), "bash", script, .. Tool]);
    }

    public ChildProcess Run(params string[] arguments) => Execute([.. Tool, .. arguments]);

    public JsonNode Json(params string[] arguments)
    {
        var child = Run([.. arguments, "--json"]);
        Assert.True(child.ExitCode == 0, child.Errors);
        return JsonNode.Parse(child.Output)!;
    }

    /// <summary>Starts the tool. If it still runs when this folder goes, it is killed.</summary>
    public Process Start(params string[] arguments) => StartCommand([.. WithSignals, .. Tool, .. arguments]);

    public Process StartCommand(string[] command)
    {
        var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

        // A handle of our own, because the test may dispose of its one.
        _started.Add(Process.GetProcessById(process.Id));
        return process;
    }

    public void Dispose()
    {
        foreach (var process in _started)
        {
            using (process)
                process.Kill(entireProcessTree: true);
        }

        Directory.Delete(Folder, recursive: true);
    }
}
