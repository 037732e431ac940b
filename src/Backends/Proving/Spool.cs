using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace MucWcsp.Backends.Proving;

/// <summary>
/// A nameless file beside the proof, where the engines' logs wait as gzip members. If it cannot be written, the proof is lost and the
/// search goes on.
/// </summary>
internal sealed class Spool : IDisposable
{
    /// <summary>The bytes of steps that are worth compressing at once.</summary>
    public const int Chunk = 1 << 20;

    private readonly SafeFileHandle _file;
    private readonly Lock _lock = new();
    private long _length;

    public Spool(string proofPath)
    {
        // Nothing can be created beside a device or a pipe.
        var folder = Path.GetDirectoryName(Path.GetFullPath(proofPath))!;
        var isDevice = folder is "/dev" or "/dev/fd" || folder.StartsWith("/proc/", StringComparison.Ordinal);
        var path = Path.Combine(isDevice ? Path.GetTempPath() : folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            _file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{proofPath}: no file can be created in its folder", error);
        }
    }

    /// <summary>Why the logs are no longer whole.</summary>
    public string? Failure { get; private set; }

    /// <summary>Hears of the failure when it happens.</summary>
    public Action<string>? Failed { get; init; }

    /// <summary>
    /// The words for a write that failed, and null for any other error. .NET reports a limit on file sizes as an argument's.
    /// </summary>
    public static string? CauseOf(Exception error) =>
        error switch
        {
            IOException or UnauthorizedAccessException => error.Message.Split(" : '")[0],
            ArgumentOutOfRangeException { ParamName: "value" } => "the file is too large",
            _ => null,
        };

    public static void Compress(ReadOnlySpan<byte> steps, Stream into)
    {
        using var gzip = new GZipStream(into, CompressionLevel.Fastest, leaveOpen: true);
        gzip.Write(steps);
    }

    public Extent Add(ReadOnlySpan<byte> steps)
    {
        if (Failure is not null)
            return default;
        using var member = new MemoryStream(steps.Length / 2);
        Compress(steps, member);
        lock (_lock)
        {
            try
            {
                if (_file.IsClosed)
                    return default;
                RandomAccess.Write(_file, member.GetBuffer().AsSpan(0, (int)member.Length), _length);
                return new((_length += member.Length) - member.Length, (int)member.Length);
            }
            catch (Exception error) when (CauseOf(error) is { } cause)
            {
                // Closing frees the disk for the solution.
                _file.Dispose();
                Failure = cause;
                Failed?.Invoke(cause);
                return default;
            }
        }
    }

    public void Copy(Extent extent, Stream into)
    {
        var member = new byte[extent.Length];
        lock (_lock)
            if (_file.IsClosed || RandomAccess.Read(_file, member, extent.Offset) < member.Length)
                throw new IOException(Failure ?? "the proof's temporary file is cut short");
        into.Write(member);
    }

    public void Dispose()
    {
        lock (_lock)
            _file.Dispose();
    }

    public readonly record struct Extent(long Offset, int Length);
}
