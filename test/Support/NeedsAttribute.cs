using MucWcsp.Cli.Comparison;

namespace MucWcsp.Tests;

/// <summary>A test that is skipped, with the reason, where the public data ("shared") or a program is missing.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(params string[] needs) => Skip = (Needs = needs).Select(Lack).FirstOrDefault(reason => reason is not null);

    public IReadOnlyList<string> Needs { get; }

    private static string? Lack(string need) =>
        need switch
        {
            "shared" => Directory.Exists(Paths.Shared("instances")) ? null : "the public data in ../shared is missing",
            "root" => Environment.IsPrivilegedProcess ? null : "starting a Slurm cluster needs root",
            "signals" => Scratch.WithSignals is [] ? "sending signals needs GNU env" : Lack("kill"),
            _ => ChildProcess.IsInstalled(need) ? null : $"{need} is not installed",
        };
}
