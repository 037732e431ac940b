using Microsoft.Extensions.Logging;

namespace MucWcsp;

/// <summary>How to read a network.</summary>
public sealed record LoadOptions
{
    /// <summary>The format. By default it is told from the extension, or else from the content.</summary>
    public NetworkFormat? Format { get; init; }

    /// <summary>The evidence file of a .uai or .LG network. By default its path with <c>.evid</c> added, if that exists.</summary>
    public string? Evidence { get; init; }

    /// <summary>For a .spot file: the recorder's capacity, instead of the file's. It is not negative.</summary>
    public decimal? Capacity { get; init; }

    /// <summary>For a CELAR folder: what to minimise. By default what its files imply; <see cref="Network.Objective"/> tells.</summary>
    public PlanObjective? Objective { get; init; }

    /// <summary>Receives warnings, such as a tuple that is listed twice.</summary>
    public ILogger? Logger { get; init; }
}
