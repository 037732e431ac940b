namespace MucWcsp;

/// <summary>The network is valid, but goes past a stated limit, or the chosen method cannot serve it.</summary>
/// <param name="message">Which limit, and what to do.</param>
public sealed class LimitException(string message) : Exception(message);
