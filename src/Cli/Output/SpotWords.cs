using System.Globalization;
using System.Text.Json.Nodes;
using MucWcsp.Explanations;
using MucWcsp.Problems;

namespace MucWcsp.Cli.Output;

/// <summary>Photographs, cameras and the recorder.</summary>
internal sealed class SpotWords(SpotProblem day) : FieldWords
{
    private int Count => day.Photographs.Count;

    private int Recorder => Count + day.Conflicts.Count;

    public override string Function(int index) =>
        index < Count ? $"photograph {Weighed(index)}"
        : index == Recorder ? $"the recorder's capacity of {Amount(day.Capacity!.Value)}"
        : $"the conflict of photographs {string.Join(", ", day.Conflicts[index - Count].Photographs.Select(x => day.Photographs[x].Id))}";

    public override string Achievement(int[] plan) =>
        $"takes {ByWeight(plan).Sum(t => t.Count)} of {Count} photographs, of weight {ByWeight(plan).Sum(t => t.Count * t.Level)}";

    public override string Heading(Payment payment, int[] plan) => $"Photograph {Weighed(payment.Function)} is left out.";

    public override IEnumerable<string> Reason(Payment payment, List<int> others, int[] plan)
    {
        var rivals = others.Where(f => f < Count).OrderBy(x => day.Photographs[x].Weight).Select(Weighed).ToList();
        if (others.Contains(Recorder))
        {
            var (need, free) = (day.Photographs[payment.Function].Uses.Min(), day.Capacity!.Value - day.Load(plan));
            yield return need <= free
                ? $"The cameras that its conflicts leave need more of the recorder than the {Amount(free)} that is free."
                : $"The recorder has no room: it needs {Amount(need)}, and {Amount(free)} is free.";
        }
        else
        {
            yield return rivals is [] ? "No camera may take it." : "It conflicts with photographs that are taken, whatever the cameras.";
        }

        if (rivals is not [])
            yield return $"To take it, {(rivals is [_] ? "this one" : "at least one of these")} must go: {Listed(rivals)}.";
    }

    public override string Change(int variable, int value) =>
        day.Photographs[variable] is var photograph && value == photograph.LeftOut
            ? $"photograph {photograph.Id} left out"
            : $"photograph {photograph.Id} on camera {photograph.Cameras[value]}";

    protected override JsonObject Summary(IReadOnlyList<int> plan) =>
        new()
        {
            ["photographs"] = Count,
            ["photographsTaken"] = ByWeight(plan).Sum(tally => tally.Count),
            ["takenByWeight"] = Tally.Json(ByWeight(plan), "weight", "taken"),
            ["recorderLoad"] = SpotProblem.Amount(day.Load(plan)),
            ["recorderCapacity"] = day.Capacity is { } capacity ? SpotProblem.Amount(capacity) : null,
        };

    protected override IEnumerable<(string Label, string Text)> SummaryLines(IReadOnlyList<int> plan)
    {
        yield return ("photographs", $"{ByWeight(plan).Sum(tally => tally.Count)} of {Count} taken");
        yield return ("byWeight", Tally.Text(ByWeight(plan), "weight"));
        if (day.Capacity is { } capacity)
            yield return ("recorderLoad", $"{Amount(day.Load(plan))} of {Amount(capacity)}");
    }

    private static string Amount(long hundredths) => SpotProblem.Amount(hundredths).ToString(CultureInfo.InvariantCulture);

    private string Weighed(int x) => $"{day.Photographs[x].Id} (weight {day.Photographs[x].Weight})";

    private List<Tally> ByWeight(IReadOnlyList<int> plan) =>
        [.. Enumerable.Reverse(Tally.ByLevel(day.Photographs.Select((each, x) => (each.Weight, plan[x] != each.LeftOut))))];
}
