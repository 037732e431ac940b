using System.Text.Json.Nodes;
using MucWcsp.Explanations;
using MucWcsp.Problems;

namespace MucWcsp.Cli.Output;

/// <summary>Links, frequencies, priorities and mobilities.</summary>
internal sealed class CelarWords(CelarProblem problem, Network network) : FieldWords
{
    private bool IsPriced => problem.Objective == PlanObjective.Interference;

    public override string Function(int index)
    {
        string Level(string word, int level) => level > 0 && IsPriced ? $" ({word} {level})" : "";
        if (index < problem.Separations.Count && problem.Separations[index] is var (x, y, isExact, distance, priority))
            return $"links {Id(x)} and {Id(y)} {(isExact ? "exactly" : "more than")} {distance} apart{Level("priority", priority)}";
        var link = problem.Links[network.Functions[index].Scope[0]];
        return network.Functions[index].Name ?? $"link {link.Id} staying on {link.Present}{Level("mobility", link.Mobility)}";
    }

    public override string Achievement(int[] plan) =>
        problem.Objective switch
        {
            PlanObjective.Order => $"uses {network.Evaluate(plan)} frequencies",
            PlanObjective.Span => $"has the span {network.Evaluate(plan)}",
            _ => $"has the interference {network.Evaluate(plan)}",
        };

    public override string Heading(Payment payment, int[] plan)
    {
        if (IsPriced)
        {
            var now = string.Join(" and ", network.Functions[payment.Function].Scope.Select(x => Frequency(x, plan)));
            return payment.Function < problem.Separations.Count
                ? $"Broken, for {payment.Cost}: {Function(payment.Function)}. They are on {now}."
                : $"Broken, for {payment.Cost}: {Function(payment.Function)}. It is moved to {now}.";
        }

        var frequency = payment.Label ?? payment.Cost;
        var links = Links(Enumerable.Range(0, plan.Length).Where(x => Frequency(x, plan) == frequency));
        return $"Frequency {frequency}{(payment.Label is null ? ", the largest," : "")} serves {links}.";
    }

    public override IEnumerable<string> Reason(Payment payment, List<int> others, int[] plan)
    {
        var aim = problem.Objective switch
        {
            PlanObjective.Order => "It cannot go without a new frequency coming in",
            PlanObjective.Span => "The span cannot be lower",
            _ => "It cannot hold",
        };
        if (others is [])
            return [$"{aim}, because the domains leave no choice."];

        // What could give way comes first, and the cheapest first of all.
        var lines = others.OrderBy(Price).Take(MostListed).Select(f => $"  {Function(f)}");
        var links = Links(others.SelectMany(f => network.Functions[f].Scope).Distinct().Order());
        return
        [
            $"{aim}, unless {(others is [_] ? "this constraint" : $"one of these {others.Count} constraints")} on {links} is broken:",
            .. lines,
            .. others.Count > MostListed ? [$"  and {others.Count - MostListed} more"] : Array.Empty<string>(),
        ];
    }

    public override string Change(int variable, int value) => $"link {Id(variable)} on {problem.Links[variable].Frequencies[value]}";

    protected override JsonObject Summary(IReadOnlyList<int> plan) =>
        new()
        {
            ["frequenciesUsed"] = Used(plan).Count,
            ["smallestFrequency"] = Used(plan).Min(),
            ["span"] = Used(plan).Max(),
            ["constraintsBroken"] = Broken(plan).Sum(tally => tally.Count),
            ["brokenByPriority"] = Tally.Json(Broken(plan), "priority", "broken"),
            ["linksMoved"] = Moved(plan).Sum(tally => tally.Count),
            ["movedByMobility"] = Tally.Json(Moved(plan), "mobility", "moved"),
        };

    protected override IEnumerable<(string Label, string Text)> SummaryLines(IReadOnlyList<int> plan) =>
        [
            ("frequencies", $"{Used(plan).Count} used, from {Used(plan).Min()} up"),
            ("span", $"{Used(plan).Max()}"),
            ("broken", Broken(plan).Exists(tally => tally.Count > 0) ? Tally.Text(Broken(plan), "priority") : "no constraint"),
            ("linksMoved", Moved(plan).Exists(tally => tally.Count > 0) ? Tally.Text(Moved(plan), "mobility") : "none"),
        ];

    private long Id(int x) => problem.Links[x].Id;

    private string Links(IEnumerable<int> links) =>
        links.Select(x => $"{Id(x)}").ToList() is var ids && ids is [var only] ? $"link {only}" : $"links {Listed(ids)}";

    private long Price(int function) => network.Functions[function] is Tables.TableFunction { Table.Costs: var costs } ? costs.Max() : 0;

    private long Frequency(int x, IReadOnlyList<int> plan) => problem.Links[x].Frequencies[plan[x]];

    private HashSet<long> Used(IReadOnlyList<int> plan) => [.. Enumerable.Range(0, plan.Count).Select(x => Frequency(x, plan))];

    private List<Tally> Broken(IReadOnlyList<int> plan) =>
        Tally.ByLevel(
            from rule in problem.Separations
            where rule.Priority > 0
            select ((long)rule.Priority, !rule.Holds(Frequency(rule.First, plan), Frequency(rule.Second, plan)))
        );

    private List<Tally> Moved(IReadOnlyList<int> plan) =>
        Tally.ByLevel(
            from link in problem.Links.Index()
            where link.Item.Mobility > 0
            select ((long)link.Item.Mobility, Frequency(link.Index, plan) != link.Item.Present)
        );
}
