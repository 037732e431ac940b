namespace MucWcsp;

/// <summary>A file cannot be read or is not well formed. The message gives the file, the line and the cause.</summary>
/// <param name="file">The file's path.</param>
/// <param name="line">The line, counted from one, or zero.</param>
/// <param name="cause">What is wrong.</param>
public sealed class InputException(string file, long line, string cause)
    : Exception(line > 0 ? $"{file}:{line}: {cause}" : $"{file}: {cause}")
{
    /// <summary>The file's path.</summary>
    public string File { get; } = file;

    /// <summary>The line, counted from one; zero when the file could not be opened.</summary>
    public long Line { get; } = line;

    /// <summary>What is wrong.</summary>
    public string Cause { get; } = cause;

    /// <summary>Whether this is a sound OPB or WBO file past our limits, for which its competition has an answer of its own.</summary>
    internal bool IsUnsupported { get; init; }
}
