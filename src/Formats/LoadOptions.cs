using Microsoft.Extensions.Logging;

namespace MucWcsp;

/// <summary>How to read a network.</summary>
public sealed record LoadOptions
{
    /// <summary>The format. By default it is told from the extension, or else from the content.</summary>
    public NetworkFormat? Format { get; init; }

    /// <summary>The evidence file of a .uai or .LG network. By default its path with <c>.evid</c> added, if that exists.</summary>
    public string? Evidence { get; init; }

    /// <summary>Receives warnings, such as a tuple that is listed twice.</summary>
    public ILogger? Logger { get; init; }
}
