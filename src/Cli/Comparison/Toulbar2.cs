using System.Globalization;
using System.Text.RegularExpressions;
using MucWcsp.Text;

namespace MucWcsp.Cli.Comparison;

/// <summary>toulbar2 as a method. Each solution that it prints is evaluated by us, and the costs are ours.</summary>
internal static partial class Toulbar2
{
    public const string Name = "toulbar2";

    public static (ChildProcess, RunResult) Run(Job job, string copy, CancellationToken stop)
    {
        // Reading first also keeps toulbar2 from answering for a damaged file.
        var network = NetworkFile.Load(job.Path, cancellationToken: stop);
        var units = network.Units;
        if (NetworkFile.FormatOf(copy) is null)
            File.Move(copy, copy += ".wcsp");

        // Its own timer counts whole seconds of processor time, so the limit is kept by killing it.
        string[] seed = job.Settings.Seed == 0 ? [] : [$"-seed={job.Settings.Seed}"];
        var child = ChildProcess.Run(
            [Name, Path.GetFileName(copy), "-s", .. seed, .. JobRunner.Words(job.Settings.Method)[1..]],
            job.Settings.TimeLimit,
            stop,
            Path.GetDirectoryName(copy)!
        );
        if (child.ExitCode != 0 && !child.TimedOut)
            return (child, JobRunner.Failure(child));

        var result = new RunResult("unknown", 0) { Maximize = units.Maximize };
        List<TracePoint> trace = [];
        foreach (var (i, (seconds, line)) in child.Lines.Index())
        {
            var before = result;
            if (Solution().Match(line) is { Success: true } claim)
            {
                var values = Values(network, child.Lines.ElementAtOrDefault(i + 1).Text ?? "");
                if (child.TimedOut && i + 2 >= child.Lines.Count && values is null)
                    break;
                var cost = values is null ? Cost.Forbidden : network.Evaluate(values);
                if (cost == Cost.Forbidden || (!units.IsEnergy && units.ToFileUnits(cost) != Number(claim.Groups[1])))
                    return (child, new RunResult(RunResult.Failed, 0) { Error = $"its solution of cost {claim.Groups[1]} does not hold" });
                result = result with { Status = "feasible", Cost = units.ToFileUnits(cost), Assignment = values };
            }
            else if (line.StartsWith("Optimum:", StringComparison.Ordinal) && result.Cost is not null)
            {
                result = result with { Status = "optimal", Bound = result.Cost };
            }
            else if (
                line.StartsWith("No solution", StringComparison.Ordinal)
                && result.Cost is null
                && !line.Contains("found by", StringComparison.Ordinal)
            )
            {
                result = result with { Status = "infeasible" };
            }
            else if (Bounds().Match(line) is { Success: true } bounds && !units.IsEnergy)
            {
                result = result with { Bound = Number(bounds.Groups[units.Maximize ? 2 : 1]) };
            }

            if (result != before)
                trace.Add(new TracePoint(Math.Round(seconds, 3), result.Cost, result.Bound));
        }

        return (child, result with { Trace = trace });
    }

    private static decimal Number(Group group) => decimal.Parse(group.Value, CultureInfo.InvariantCulture);

    private static int[]? Values(Network network, string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var values = words
            .Zip(network.Sizes, (word, size) => Tokenizer.TryInteger(word, 0, size - 1, out var value) ? (int)value : -1)
            .ToArray();
        return words.Length == network.Sizes.Length && !values.Contains(-1) ? values : null;
    }

    [GeneratedRegex(@"^New solution: (-?[\d.]+)")]
    private static partial Regex Solution();

    [GeneratedRegex(@"^(?:Optimality gap|Initial lower and upper bounds): \[ ?(-?[\d.]+) ?, ?(-?[\d.]+)")]
    private static partial Regex Bounds();
}
