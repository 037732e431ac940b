namespace MucWcsp.Functions;

/// <summary>A keyword and its parameters in the order of a .wcsp file, kept so that the function can be written again.</summary>
internal sealed record KeywordCall(string Keyword, IReadOnlyList<Argument> Arguments);

/// <summary>A word, or else a number. A cost is in the solver's units.</summary>
internal readonly record struct Argument(long Number, string? Word = null, bool IsCost = false);
