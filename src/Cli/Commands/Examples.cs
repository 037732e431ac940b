using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace MucWcsp.Cli.Commands;

/// <summary>Follows the help with examples: all of one command, or the first of each.</summary>
internal sealed class Examples(HelpAction help, Verb[] verbs) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void AddToHelp(RootCommand root, Verb[] verbs)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new Examples((HelpAction)option.Action!, verbs);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var code = help.Invoke(parseResult);
        var examples = Array.Find(verbs, verb => verb.Command == parseResult.CommandResult.Command)?.Examples
            ?? verbs.SelectMany(verb => verb.Examples.Take(1));
        Console.WriteLine($"Examples:{string.Concat(examples.Select(example => $"\n  mucwcsp {example}"))}");
        return code;
    }
}
