using System.CommandLine;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Output;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Cli.Commands;

internal sealed class InfoVerb : Verb
{
    private readonly NetworkInput _input;
    private readonly Option<bool> _json = Options.Json();

    public InfoVerb()
        : base("info", "Describe a network: its size, arities and layers.", "info data/spot-like.wcsp")
    {
        _input = new NetworkInput(Command);
        Command.Add(_json);
    }

    public override int Run(ParseResult args, Session session)
    {
        var network = _input.Load(args, session);
        var (hardTables, layers) = (0, 0L);
        foreach (var shared in network.Functions.OfType<TableFunction>().GroupBy(function => function.Table))
        {
            var count = new Layers(shared.Key, network.UpperBound).Costs.Length;
            hardTables += count <= 1 ? shared.Count() : 0;
            layers += (long)count * shared.Count();
        }

        var sense = network.Units.Maximize ? "maximize" : "minimize";
        Facts.Print(
            args.GetValue(_json),
            new JsonObject
            {
                ["instance"] = _input.Instance(args, network),
                ["name"] = network.Name,
                ["variables"] = network.Variables.Count,
                ["maxDomainSize"] = network.Sizes.DefaultIfEmpty().Max(),
                ["functions"] = network.Functions.Count,
                ["maxArity"] = network.Functions.Select(function => function.Scope.Count).DefaultIfEmpty().Max(),
                ["arities"] = Counts(network.Functions.Select(function => function.Scope.Count).Order().Select(arity => $"{arity}")),
                ["kinds"] = Counts(
                    network.Functions.Select(f =>
                        f is TableFunction ? "table" : f.Call?.Keyword ?? (network.Problem is null ? "sum" : f.Name!)
                    )
                ),
                ["hardTables"] = hardTables,
                ["layers"] = layers,
                ["objective"] = sense,
                ["sense"] = sense,
                [network.Units.Maximize ? "lowerBound" : "upperBound"] = network.Units.ToFileUnits(network.UpperBound),
            }.WithObjective(network)
        );
        return ExitCode.Ended;
    }

    private static JsonObject Counts(IEnumerable<string> keys) =>
        new(keys.CountBy(key => key).Select(count => KeyValuePair.Create(count.Key, (JsonNode?)count.Value)));
}
