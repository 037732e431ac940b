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
        var tables = network.Functions.OfType<TableFunction>().CountBy(function => function.Table)
            .Select(shared => (Layers: new Layers(shared.Key, network.UpperBound).Costs.Length, Uses: shared.Value))
            .ToList();
        Facts.Print(args.GetValue(_json), new()
        {
            ["instance"] = _input.Instance(args, network),
            ["name"] = network.Name,
            ["variables"] = network.Variables.Count,
            ["maxDomainSize"] = network.Sizes.DefaultIfEmpty().Max(),
            ["functions"] = network.Functions.Count,
            ["maxArity"] = network.Functions.Select(function => function.Scope.Count).DefaultIfEmpty().Max(),
            ["arities"] = Counts(network.Functions.Select(function => function.Scope.Count).Order().Select(arity => $"{arity}")),
            ["kinds"] = Counts(network.Functions.Select(function => function.Call?.Keyword ?? "table")),
            ["hardTables"] = tables.Where(table => table.Layers <= 1).Sum(table => table.Uses),
            ["layers"] = tables.Sum(table => (long)table.Layers * table.Uses),
            ["objective"] = network.Units.Maximize ? "maximize" : "minimize",
            [network.Units.Maximize ? "lowerBound" : "upperBound"] = network.Units.ToFileUnits(network.UpperBound),
        });
        return ExitCode.Ended;
    }

    private static JsonObject Counts(IEnumerable<string> keys) => new(keys.CountBy(key => key).Select(count => KeyValuePair.Create(count.Key, (JsonNode?)count.Value)));
}
