using System.Globalization;
using System.Text.RegularExpressions;

namespace MucWcsp.Cli.Comparison;

/// <summary>Reads what toulbar2 printed under the given options. Each solution is evaluated by us, and the costs are ours.</summary>
internal sealed partial class Toulbar2Output(Toulbar2Input input, string[] options)
{
    private readonly Network _network = input.Network;
    private readonly bool _provesBounds = !options.Any(NarrowsOrRelaxes().IsMatch);

    // Under an upper bound of the user's, "No solution" says only that none is better than that.
    private readonly bool _hasOwnUpperBound = options.Any(option => option.StartsWith("-ub", StringComparison.Ordinal));

    public RunResult Read(ChildProcess child)
    {
        var result = new RunResult("unknown", 0) { Maximize = _network.Units.Maximize };
        List<TracePoint> trace = [];
        var isInSubtree = false;
        foreach (var (i, (seconds, line)) in child.Lines.Index())
        {
            var before = result;
            isInSubtree |= line.StartsWith("--- Solving cluster subtree", StringComparison.Ordinal);
            if (Solution().Match(line) is { Success: true } claim)
            {
                var at = claim.Groups["values"].Success ? i : i + 1;
                var values = at == i ? claim.Groups["values"].Value : child.Lines.ElementAtOrDefault(at).Text ?? "";

                // Russian doll search (-B=2, -B=3) first solves subtrees, and prints their solutions as variable:value.
                if (isInSubtree && (values.Contains(':', StringComparison.Ordinal) || values.Trim().Length == 0))
                    continue;
                if (WithSolution(result, values, Amount(claim.Groups["cost"])) is { } next)
                    result = next;
                else if (child.TimedOut && at + 1 >= child.Lines.Count)
                    break;
                else
                    return Failure($"its solution of cost {Amount(claim.Groups["cost"])} does not hold");
            }
            else if (_provesBounds && Optimum().Match(line) is { Success: true } optimum)
            {
                if (Amount(optimum.Groups[1]) != result.Cost)
                    return Failure($"its optimum {Amount(optimum.Groups[1])} is not the cost of its best solution");
                result = result with { Status = "optimal", Bound = result.Cost };
            }
            else if (_provesBounds && !_hasOwnUpperBound && result.Cost is null && Infeasible().IsMatch(line))
            {
                result = result with { Status = "infeasible" };
            }
            else if (_provesBounds && !isInSubtree && Bounds().Match(line) is { Success: true } bounds)
            {
                result = result with { Bound = Amount(bounds.Groups[result.Maximize && input.HasFileUnits ? "high" : "low"]) };
            }

            if (result != before)
                trace.Add(new TracePoint(Math.Round(seconds, 3), result.Cost, result.Bound));
        }

        return result with { Trace = trace };
    }

    private static RunResult Failure(FormattableString cause) => new(RunResult.Failed, 0) { Error = FormattableString.Invariant(cause) };

    private decimal Amount(Group number) => input.ToFileUnits(decimal.Parse(number.Value, CultureInfo.InvariantCulture));

    /// <summary>Null when the solution does not hold.</summary>
    private RunResult? WithSolution(RunResult result, string line, decimal claimed)
    {
        var (words, sizes) = (line.Split(' ', StringSplitOptions.RemoveEmptyEntries), _network.Sizes);
        int[] values = [.. words.Zip(sizes, (word, size) => int.TryParse(word, out var value) && value < size ? value : -1)];
        var total = values.Length < sizes.Length || values.Any(value => value < 0) ? Cost.Forbidden : _network.Evaluate(values);
        if (total == Cost.Forbidden)
            return null;

        // The values of auxiliary variables follow ours. They need not be the best ones, so the true cost may be below its claim.
        var (cost, sign) = (_network.Units.ToFileUnits(total), result.Maximize ? -1 : 1);
        if (words.Length == sizes.Length ? cost != claimed : sign * cost > sign * claimed)
            return null;
        return sign * result.Cost <= sign * cost ? result : result with { Status = "feasible", Cost = cost, Assignment = values };
    }

    /// <summary>Options under which its bounds are those of another problem: a part, a count, or a gap that is let go.</summary>
    [GeneratedRegex("^-(x|I|var|a|div|D|logz|agap|rgap)(=.*)?$")]
    private static partial Regex NarrowsOrRelaxes();

    [GeneratedRegex(@"^(New solution: (?<cost>-?\d+(\.\d+)?) |\d+ solution\((?<cost>-?\d+(\.\d+)?)\):(?<values>.*))")]
    private static partial Regex Solution();

    [GeneratedRegex(@"^Optimum: (-?\d+(?:\.\d+)?) ")]
    private static partial Regex Optimum();

    /// <summary>"No solution found in" is a search that gave up, and proves nothing.</summary>
    [GeneratedRegex("^No solution (in |found by initial propagation)")]
    private static partial Regex Infeasible();

    [GeneratedRegex(@"^(Optimality gap|Initial lower and upper bounds): \[ ?(?<low>-?\d+(\.\d+)?) ?, ?(?<high>-?\d+(\.\d+)?) ?[\]\[]")]
    private static partial Regex Bounds();
}
