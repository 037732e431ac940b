using System.CommandLine;

namespace MucWcsp.Cli.Commands;

/// <summary>One command of the tool.</summary>
internal abstract class Verb(string name, string description, params string[] examples)
{
    public Command Command { get; } = new(name, description);

    public IReadOnlyList<string> Examples => examples;

    /// <summary>Returns the exit code.</summary>
    public abstract int Run(ParseResult args, Session session);
}
