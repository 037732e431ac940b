using System.Text.Json.Nodes;
using MucWcsp.Cli.Commands;
using MucWcsp.Explanations;
using MucWcsp.Mucs;

namespace MucWcsp.Cli.Output;

/// <summary>An explanation as sentences or as JSON, in the file's names and units.</summary>
internal sealed class ExplanationPrinter(string instance, Network network, Explanation explanation)
{
    private readonly FieldWords? _words = FieldWords.Of(network);

    public JsonObject Json() =>
        new()
        {
            ["instance"] = instance,
            ["status"] = Options.Word(explanation.Status),
            ["cause"] =
                explanation.Conflict is not null ? "hardConstraints"
                : explanation.WithoutBound is not null ? "upperBound"
                : null,
            ["conflict"] = explanation.Conflict is { } conflict ? new JsonArray([.. conflict.Select(cap => Function(cap.Function))]) : null,
            ["fixes"] = new JsonArray([.. explanation.Fixes.Select(fix => (JsonNode)Fix(fix))]),
            ["costWithoutBound"] = explanation.WithoutBound?.Cost is { } cost ? network.Units.ToFileUnits(cost) : null,
            ["cost"] = explanation.Solution is { } solution ? Total(solution) : null,
            ["assignment"] = Facts.List(explanation.Solution),
            ["paid"] = new JsonArray([.. explanation.Payments.Select(Paid)]),
        };

    public IEnumerable<string> Lines() =>
        explanation.Fixes is []
            ? Findings()
            : Findings().Append($"To blame: {string.Join(' ', explanation.Fixes.Select(fix => $"--fix {Fix(fix)}"))}");

    private string Fix(int function)
    {
        var (x, value) = network.Fixes[function - network.FirstFix];
        return $"{network.Variables[x].Name}={network.Variables[x].ValueName(value)}";
    }

    private IEnumerable<string> Findings()
    {
        if (explanation.Conflict is { } conflict)
        {
            return conflict
                .Select(cap => $"  {Plain.Function(network, cap.Function)}")
                .Prepend($"{instance} is infeasible. These hard constraints conflict, and without any one of them they do not:");
        }

        if (explanation.WithoutBound is { } free)
        {
            var bound = $"{(network.Units.Maximize ? "lower" : "upper")} bound {network.Units.Format(network.UpperBound)}";
            var cause = $"{instance} is infeasible because of its {bound}, not its hard constraints.";
            var best = free.Status == SolveStatus.Optimal ? "the optimum" : "the best solution found";
            return free.Cost is not { } cost ? [cause] : [cause, $"Without the bound, {best} is {network.Units.Format(cost)}."];
        }

        var article =
            explanation.Status == SolveStatus.Optimal ? "an optimal"
            : _words is null ? "a"
            : "the";
        if (_words is not null && explanation.Solution is { } plan)
        {
            return explanation
                .Payments.SelectMany(payment => Lines(_words, payment, plan))
                .Prepend($"{instance}: {article} plan {_words.Achievement(plan)}.");
        }

        return explanation.Solution is not { } solution
            ? [$"{instance}: the time ran out with neither a solution nor a proof that there is none."]
            : explanation
                .Payments.SelectMany(Lines)
                .Prepend(
                    $"{instance}: {article} solution of cost {Total(solution)} "
                        + $"pays for {explanation.Payments.Count} of {network.Functions.Count} functions."
                );
    }

    private IEnumerable<string> Lines(FieldWords words, Payment payment, int[] plan)
    {
        yield return "";
        yield return words.Heading(payment, plan);
        if (payment.Better is { } better)
        {
            var changes = Changed(plan, better).Select(x => words.Change(x, better[x]));
            yield return $"  That can be avoided at no loss: with {FieldWords.Listed(changes)}, the plan {words.Achievement(better)}.";
        }

        var others = payment.Muc?.ConvertAll(cap => cap.Function).FindAll(function => function != payment.Function);
        var fixes = others?.FindAll(function => function >= network.FirstFix) ?? [];
        others?.RemoveAll(fixes.Contains);
        foreach (var line in others is null || (others is [] && fixes is not []) ? [] : words.Reason(payment, others, plan))
            yield return $"  {line}";
        if (fixes is not [])
            yield return $"  That follows from {FieldWords.Listed(fixes.Select(fix => Plain.Function(network, fix)))}.";
        if (!payment.IsSettled)
            yield return Unsettled(payment);
    }

    private static IEnumerable<int> Changed(int[] from, int[] to) => Enumerable.Range(0, to.Length).Where(x => from[x] != to[x]);

    private static string Unsettled(Payment payment) =>
        payment.Muc is null ? "  Stopped before this was explained." : "  Stopped before this list was made as short as it can be.";

    private IEnumerable<string> Lines(Payment payment)
    {
        var solution = explanation.Solution!;
        yield return "";
        yield return $"{Plain.Function(network, payment.Function)} costs {Amount(payment.Function, payment.Cost)} "
            + $"at {Values(network.Functions[payment.Function].Scope, solution)}.";
        if (payment.Better is { } better)
        {
            yield return $"  It can be better with no other worse: {Values(Changed(solution, better), better)}"
                + $" gives a better solution, of cost {Total(better)}.";
        }

        var others = payment.Muc?.FindAll(cap => cap.Function != payment.Function);
        if (others is not null)
            yield return others.Count == 0 ? "  No tuple of it is better." : "  It cannot be better unless one of these gets worse:";
        foreach (var cap in others ?? [])
            yield return $"    {Plain.Function(network, cap.Function)}, now {Amount(cap.Function, cap.Cost)}";
        if (!payment.IsSettled)
            yield return Unsettled(payment);
    }

    private JsonObject Paid(Payment payment)
    {
        var json = Function(payment.Function);
        json["cost"] = Amount(payment.Function, payment.Cost);
        if (payment.Label is { } frequency)
            json["frequency"] = frequency;
        json["settled"] = payment.IsSettled;
        json["muc"] = payment.Muc is null ? null : new JsonArray([.. payment.Muc.Select(Member)]);
        json["betterSolution"] = payment.Better is { } better
            ? new JsonObject { ["cost"] = Total(better), ["assignment"] = Facts.List(better) }
            : null;
        return json;
    }

    private JsonObject Member(CostCap cap)
    {
        var json = Function(cap.Function);
        json["noWorseThan"] = Amount(cap.Function, cap.Cost);
        return json;
    }

    private JsonObject Function(int index) =>
        new()
        {
            ["index"] = index,
            ["name"] = Plain.FunctionName(network, index),
            ["scope"] = new JsonArray([.. network.Functions[index].Scope.Select(x => (JsonNode)network.Variables[x].Name)]),
        };

    private decimal Total(int[] assignment) => network.Units.ToFileUnits(network.Evaluate(assignment));

    private decimal Amount(int function, long cost) => network.Units.Unscale((decimal)cost + network.Functions[function].Offset);

    private string Values(IEnumerable<int> variables, int[] assignment) =>
        string.Join(
            ", ",
            variables
                .Select(x => $"{network.Variables[x].Name}={network.Variables[x].ValueName(assignment[x])}")
                .DefaultIfEmpty("any values")
        );
}
