using System.Text.Json.Nodes;
using MucWcsp.Explanations;
using MucWcsp.Problems;

namespace MucWcsp.Cli.Output;

/// <summary>Tells of a SPOT5 or CELAR network in the words of its field.</summary>
internal abstract class FieldWords
{
    /// <summary>A sentence names at most this many things; the JSON has them all.</summary>
    protected const int MostListed = 12;

    public static FieldWords? Of(Network network) =>
        network.Problem switch
        {
            SpotProblem day => new SpotWords(day),
            CelarProblem links => new CelarWords(links, network),
            _ => null,
        };

    /// <summary>Adds the summary of a plan: one field of JSON, or some lines of text.</summary>
    public static void AddSummary(JsonObject facts, Network network, IReadOnlyList<int>? plan, bool asJson)
    {
        if (Of(network) is not { } words)
            return;
        if (asJson)
            facts["summary"] = plan is null ? null : words.Summary(plan);
        else if (plan is not null)
            foreach (var (label, text) in words.SummaryLines(plan))
                facts[label] = text;
    }

    public abstract string Function(int index);

    /// <summary>What a plan achieves, as the end of a sentence about it.</summary>
    public abstract string Achievement(int[] plan);

    /// <summary>What is paid.</summary>
    public abstract string Heading(Payment payment, int[] plan);

    /// <summary>Why it must be paid, given the other functions of its MUC.</summary>
    public abstract IEnumerable<string> Reason(Payment payment, List<int> others, int[] plan);

    /// <summary>What a variable takes in another plan.</summary>
    public abstract string Change(int variable, int value);

    public static string Listed(IEnumerable<string> items) =>
        items.ToList() is var all && all.Count > MostListed
            ? $"{string.Join(", ", all.Take(MostListed))} and {all.Count - MostListed} more"
            : string.Join(", ", all);

    protected abstract JsonObject Summary(IReadOnlyList<int> plan);

    protected abstract IEnumerable<(string Label, string Text)> SummaryLines(IReadOnlyList<int> plan);

    /// <summary>How many things of one weight, priority or mobility were taken, broken or moved.</summary>
    protected sealed record Tally(long Level, int Count, int Of)
    {
        public static List<Tally> ByLevel(IEnumerable<(long Level, bool Counts)> things) =>
            [
                .. from thing in things
                group thing.Counts by thing.Level into level
                orderby level.Key
                select new Tally(level.Key, level.Count(counts => counts), level.Count()),
            ];

        public static JsonArray Json(List<Tally> tallies, string level, string count) =>
            new([.. tallies.Select(tally => new JsonObject { [level] = tally.Level, [count] = tally.Count, ["of"] = tally.Of })]);

        public static string Text(List<Tally> tallies, string level) =>
            Listed(tallies.Select(tally => $"{tally.Count} of {tally.Of} at {level} {tally.Level}"));
    }
}
