using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using MucWcsp.Cli.Commands;

namespace MucWcsp.Cli.Comparison;

/// <summary>All that a run's result depends on. <paramref name="Content"/> is a digest of the instance and its evidence.</summary>
internal sealed record RunSettings(string File, string Content, string Method, int Seed, double TimeLimit, int Threads)
{
    /// <summary>For a .spot file, if the comparison replaces its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? Capacity { get; init; }

    /// <summary>For a CELAR folder, if the comparison names one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Objective { get; init; }

    public LoadOptions LoadOptions() => new() { Capacity = Capacity, Objective = ProblemOptions.Named(Objective) };

    /// <summary>The same as options of <c>solve</c>.</summary>
    public string[] ProblemArguments() =>
        Capacity is { } capacity ? [ProblemOptions.CapacityName, capacity.ToString("G29", CultureInfo.InvariantCulture)]
        : Objective is not null ? [ProblemOptions.ObjectiveName, Objective]
        : [];

    /// <summary>The name of the result's file. Other settings have another, so results are never mixed.</summary>
    public string FileName() =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    string.Create(CultureInfo.InvariantCulture, $"{File}\n{Content}\n{Method}\n{Seed}\n{TimeLimit}\n{Threads}")
                        + string.Concat(ProblemArguments())
                )
            ),
            0,
            12
        ) + ".json";
}

/// <summary>One run of one method on one instance.</summary>
internal sealed record Job(string Instance, string Path, RunSettings Settings);

internal sealed record TracePoint(double Seconds, decimal? Cost, decimal? Bound);

/// <summary>The stored result of a run, in the file's units. In a maximisation the bound is an upper one.</summary>
internal sealed record RunResult(string Status, double Seconds)
{
    public const string Failed = "failed";
    public const int CurrentVersion = 1;

    public int FormatVersion { get; init; } = CurrentVersion;

    public RunSettings? Settings { get; init; }

    public decimal? Cost { get; init; }

    public decimal? Bound { get; init; }

    public bool Maximize { get; init; }

    public string? Error { get; init; }

    /// <summary>The most memory that the process was seen to hold.</summary>
    public long PeakMegabytes { get; init; }

    public IReadOnlyList<int>? Assignment { get; init; }

    public IReadOnlyList<TracePoint> Trace { get; init; } = [];

    public IReadOnlyDictionary<string, decimal> Statistics { get; init; } = new Dictionary<string, decimal>();
}
