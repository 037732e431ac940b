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
            AddProbability(facts, asJson);
        if (options.Valuation != Valuation.Sum)
            AddProfile(facts, asJson);

        // Indexes of cameras or frequencies would only mislead a reader.
        if (asJson || network?.Problem is null)
            facts["assignment"] = Facts.List(result.Assignment);
        if (result.Assignment is { } values && network!.HasNames)
            facts["namedAssignment"] = new JsonObject(
                network.Variables.DistinctBy(x => x.Name).Select(x => KeyValuePair.Create(x.Name, (JsonNode?)x.ValueName(values[x.Index])))
            );
        if (network is not null)
            FieldWords.AddSummary(facts, network, result.Assignment, asJson);
        if (options.Start is { } start && result.Assignment is { } found && new Changes(network!, start, found) is var changes)
            facts["changed"] = asJson ? changes.Json() : changes.Text();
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
        if (options.Solutions is null)
            Facts.Print(asJson, facts.WithObjective(network));
        else
            new SolutionList(network, result).Print(asJson, facts.WithObjective(network));
    }

    /// <summary>e to the minus energy, in scientific notation, to as many digits as the energy settles.</summary>
    private static string Probability(double energy, int digits)
    {
        var logarithm = -energy / Math.Log(10);
        var exponent = (long)Math.Floor(logarithm);
        var mantissa = Math.Round(Math.Pow(10, logarithm - exponent), digits - 1);
        return mantissa >= 10
            ? string.Create(CultureInfo.InvariantCulture, $"1E{exponent + 1:+0;-0}")
            : string.Create(CultureInfo.InvariantCulture, $"{mantissa}E{exponent:+0;-0}");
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

    private void AddProbability(JsonObject facts, bool asJson)
    {
        facts["energy"] = InFileUnits(result.Cost);
        facts["probability"] = null;
        if (result is not { Cost: { } cost, Assignment: { } assignment })
            return;
        var text =
            options.Valuation == Valuation.Sum && _units.ExactEnergy is { } exact
                ? Probability(exact([.. assignment]), digits: 10)
                : Probability((double)_units.ToFileUnits(cost), digits: 6);

        // A reader of JSON would turn a number beyond a double's range into zero or infinity.
        if (double.Parse(text, CultureInfo.InvariantCulture) is > 0 and < double.PositiveInfinity and var probability)
            facts["probability"] = probability;
        else if (!asJson)
            facts["probability"] = text;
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
