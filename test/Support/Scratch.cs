using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Comparison;

namespace MucWcsp.Tests;

/// <summary>A temporary folder, and the tool run in it as a user would run it.</summary>
internal sealed class Scratch : IDisposable
{
    public static string[] Tool { get; } = ["dotnet", Path.Combine(AppContext.BaseDirectory, "mucwcsp.dll")];

    public string Folder { get; } = Directory.CreateTempSubdirectory("mucwcsp test ").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public static Network Parse(string text, string name = "test.wcsp", LoadOptions? options = null) =>
        NetworkFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), name, options);

    public static void WaitUntil(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(2)), "the awaited state never came");

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public ChildProcess Execute(params string[] command) => ChildProcess.Run(command, 240, CancellationToken.None, Folder);

    public ChildProcess Run(params string[] arguments) => Execute([.. Tool, .. arguments]);

    public JsonNode Json(params string[] arguments)
    {
        var child = Run([.. arguments, "--json"]);
        Assert.True(child.ExitCode == 0, child.Errors);
        return JsonNode.Parse(child.Output)!;
    }

    public Process Start(params string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(Tool[0], [Tool[1], .. arguments])
            {
                WorkingDirectory = Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
