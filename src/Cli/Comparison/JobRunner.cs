using System.Globalization;
using System.Text.Json.Nodes;
using MucWcsp.Celar;
using MucWcsp.Text;

namespace MucWcsp.Cli.Comparison;

/// <summary>Runs one job in a process of its own. Whatever goes wrong there becomes one failed result.</summary>
internal static class JobRunner
{
    public const string ExternalPrefix = "exec:";

    /// <summary>How long past its limit a run may take before it is killed.</summary>
    public const double GraceSeconds = 30;

    /// <summary>A method is its name, and then any options for it.</summary>
    public static string[] Words(string method) => method.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static RunResult Run(Job job, CancellationToken stop)
    {
        var scratch = Directory.CreateTempSubdirectory("mucwcsp-");
        try
        {
            if (Instances.Content(job.Path) != job.Settings.Content)
                throw new InputException(job.Path, 0, "the file changed during the comparison");
            var words = Words(job.Settings.Method);
            var (child, result) =
                words[0] == Toulbar2.Name ? Toulbar2.Run(job, Unpack(job.Path, scratch), stop)
                : words[0].StartsWith(ExternalPrefix, StringComparison.Ordinal) ? RunExternal(job, Unpack(job.Path, scratch), stop)
                : RunOurs(job, NetworkFile.IsArchive(job.Path) || Directory.Exists(job.Path) ? Unpack(job.Path, scratch) : job.Path, stop);
            return result with { Seconds = Math.Round(child.Seconds, 3), PeakMegabytes = child.PeakBytes >> 20 };
        }
        catch (Exception error) when (error is InputException or LimitException or IOException or UsageException)
        {
            return new RunResult(RunResult.Failed, 0) { Error = error.Message };
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    public static RunResult Failure(ChildProcess child) =>
        new(RunResult.Failed, 0)
        {
            Error =
                child.TimedOut ? "it ran far past the time limit, and was killed"
                : child.ExitCode > 128
                    ? $"it was ended by signal {child.ExitCode - 128}{(child.ExitCode == 137 ? ", perhaps for lack of memory" : "")}"
                : $"exit code {child.ExitCode}: {(child.LastError is "" ? child.Lines.LastOrDefault().Text : child.LastError)}",
        };

    /// <summary>Every method reads plain text, so that no time includes unpacking.</summary>
    private static string Unpack(string path, DirectoryInfo scratch)
    {
        if (Directory.Exists(path))
        {
            var folder = scratch.CreateSubdirectory("instance").FullName;
            foreach (var file in CelarFolder.Open(path).Files)
                CopyPlain(file, Path.Combine(folder, Path.GetFileName(NetworkFile.Unpacked(file))));
            return folder;
        }

        var extension = Path.GetExtension(NetworkFile.IsArchive(path) ? Path.ChangeExtension(path, null) : path).ToLowerInvariant();
        var copy = Path.Combine(
            scratch.FullName,
            "instance"
                + (
                    extension == ".lg" ? ".LG"
                    : NetworkFile.FormatOf(path) is null ? ""
                    : extension
                )
        );
        CopyPlain(path, copy);
        if (NetworkFile.EvidenceBeside(path) is { } evidence)
            File.Copy(evidence, copy + ".evid");
        return copy;
    }

    private static void CopyPlain(string path, string copy)
    {
        using var source = InputStream.OpenFile(path);
        using var plain = new Tokenizer(source, path);
        using var target = File.Create(copy);
        plain.CopyTo(target);
    }

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);

    private static (ChildProcess, RunResult) RunOurs(Job job, string path, CancellationToken stop)
    {
        var (settings, words) = (job.Settings, Words(job.Settings.Method));
        string[] threads = words.Contains("--threads") ? [] : ["--threads", Text(settings.Threads)];
        var child = ChildProcess.Run(
            [
                .. ChildProcess.Self,
                "solve",
                path,
                "--json",
                "--time-limit",
                Text(settings.TimeLimit),
                "--seed",
                Text(settings.Seed),
                .. threads,
                .. settings.ProblemArguments(),
                "--method",
                .. words,
            ],
            settings.TimeLimit + GraceSeconds,
            stop
        );
        if (child.ExitCode != ExitCode.Ended)
            return (child, Failure(child with { Errors = child.Errors.Replace(path, job.Path, StringComparison.Ordinal) }));
        var json = JsonNode.Parse(child.Output)!;
        var maximize = json.AsObject().ContainsKey("upperBound");
        var bound = maximize ? "upperBound" : "lowerBound";
        return (
            child,
            new RunResult((string)json["status"]!, 0)
            {
                Cost = (decimal?)json["cost"],
                Bound = (decimal?)json[bound],
                Maximize = maximize,
                Assignment = json["assignment"]?.AsArray().GetValues<int>().ToArray(),
                Trace =
                [
                    .. json["trace"]!
                        .AsArray()
                        .Select(step => new TracePoint((double)step!["seconds"]!, (decimal?)step["cost"], (decimal?)step[bound])),
                ],
                Statistics = json["statistics"]!.AsObject().ToDictionary(counter => counter.Key, counter => (decimal)counter.Value!),
            }
        );
    }

    /// <summary>
    /// A program that takes a file and seconds, and prints a status, a cost and a lower bound. Its word is taken unchecked. It gets
    /// a SPOT5 or CELAR problem as .wcsp, and answers in that file's costs.
    /// </summary>
    private static (ChildProcess, RunResult) RunExternal(Job job, string path, CancellationToken stop)
    {
        CostUnits? units = null;
        if (Directory.Exists(path) || NetworkFile.FormatOf(path) == NetworkFormat.Spot)
        {
            var network = NetworkFile.Load(job.Path, job.Settings.LoadOptions(), stop);
            (path, units) = (Path.ChangeExtension(path, ".wcsp"), network.Units);
            NetworkFile.Save(Restatement.Of(network, keepsKnapsackp: true), path, NetworkFormat.Wcsp);
        }

        var words = Words(job.Settings.Method[ExternalPrefix.Length..]);
        var child = ChildProcess.Run([.. words, path, Text(job.Settings.TimeLimit)], job.Settings.TimeLimit + GraceSeconds, stop);
        if (child.ExitCode != 0)
            return (child, Failure(child));
        var fields = child.Lines.LastOrDefault().Text?.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];
        decimal? Number(int i) =>
            decimal.TryParse(fields.ElementAtOrDefault(i), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? units?.Unscale(value + units.Offset) ?? value
                : null;
        if (fields is not ["optimal" or "feasible" or "infeasible" or "unknown", ..])
            return (child, new RunResult(RunResult.Failed, 0) { Error = "its last line is not a status, a cost and a lower bound" });
        var cost = fields[0] is "optimal" or "feasible" ? Number(1) : null;
        return (
            child,
            new RunResult(fields[0], 0)
            {
                Cost = cost,
                Bound = Number(2),
                Maximize = units?.Maximize ?? false,
                Trace = [new(child.Seconds, cost, Number(2))],
            }
        );
    }
}
