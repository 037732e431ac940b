using System.Globalization;
using System.Text.Json.Nodes;
using MucWcsp.Cli.Commands;

namespace MucWcsp.Cli.Output;

/// <summary>
/// The result of a solve in the file's own units and names. Times count from the start of the process, and the solve began at
/// <paramref name="began"/>.
/// </summary>
internal sealed class ResultPrinter(string instance, SolverOptions options, Network? network, SolveResult result, TimeSpan began)
{
    private readonly CostUnits _units = network?.Units ?? new CostUnits();

    public void Print(bool asJson)
    {
        var facts = new JsonObject
        {
            ["instance"] = instance,
            ["method"] = Options.Word(options.Method),
            ["status"] = Options.Word(result.Status),
        };
        AddBounds(facts, result.Cost, network is null ? null : result.LowerBound);
        if (_units.IsEnergy)
            AddProbability(facts);
        if (options.Valuation != Valuation.Sum)
            AddProfile(facts, asJson);
        facts["assignment"] = Facts.List(result.Assignment);
        if (result.Assignment is { } values && network!.HasNames)
            facts["namedAssignment"] = new JsonObject(
                network.Variables.DistinctBy(x => x.Name).Select(x => KeyValuePair.Create(x.Name, (JsonNode?)x.ValueName(values[x.Index])))
            );
        facts["seconds"] = Seconds(result.Elapsed);
        if (result.Message is not null)
            facts["message"] = result.Message;
        if (asJson)
            facts["trace"] = new JsonArray([.. result.Trace.Select(Step)]);
        var statistics = new JsonObject(
            result
                .Statistics.Where(counter => asJson || counter.Value > 0)
                .Select(counter => KeyValuePair.Create(counter.Key, (JsonNode?)counter.Value))
        );
        if (result.RootLowerBound is { } root)
            statistics[_units.Maximize ? "rootUpperBound" : "rootLowerBound"] = _units.ToFileUnits(root);
        if (asJson || statistics.Count > 0)
            facts["statistics"] = statistics;
        Facts.Print(asJson, facts);
    }

    private double Seconds(TimeSpan elapsed) => Math.Round((began + elapsed).TotalSeconds, 3);

    private decimal? InFileUnits(long? cost) => cost is null ? null : _units.ToFileUnits(cost.Value);

    private void AddBounds(JsonObject facts, long? cost, long? bound)
    {
        facts["cost"] = InFileUnits(cost);
        facts["lowerBound"] = _units.Maximize ? null : InFileUnits(bound);
        if (_units.Maximize)
            facts["upperBound"] = InFileUnits(bound);
    }

    private void AddProbability(JsonObject facts)
    {
        facts["energy"] = InFileUnits(result.Cost);

        // A Markov network is not normalised, so its product can be too large for a double.
        facts["probability"] =
            InFileUnits(result.Cost) is { } energy && Math.Exp(-(double)energy) is var p && double.IsFinite(p) ? p : null;
    }

    private void AddProfile(JsonObject facts, bool asJson)
    {
        facts["valuation"] = Options.Word(options.Valuation);
        facts["costProfile"] =
            result.CostProfile is not { } profile ? null
            : asJson
                ? new JsonArray([
                    .. profile.Select(level => new JsonObject { ["cost"] = InFileUnits(level.Cost), ["count"] = level.Count }),
                ])
            : string.Join(
                ", ",
                profile.Select(level => string.Create(CultureInfo.InvariantCulture, $"{level.Count} at {_units.Format(level.Cost)}"))
            );
    }

    private JsonObject Step(Improvement step)
    {
        var json = new JsonObject { ["seconds"] = Seconds(step.Elapsed) };
        AddBounds(json, step.Cost, step.LowerBound);
        json["engine"] = step.Engine;
        return json;
    }
}
