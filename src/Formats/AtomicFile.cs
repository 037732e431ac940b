namespace MucWcsp;

/// <summary>Writes under a temporary name and then renames, so that a reader or a crash never meets half a file.</summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    public static void Write(string path, Action<Stream> write)
    {
        var file = new FileInfo(path);
        if (file.Exists && IsDevice(file, out var device))
        {
            using (device)
                write(device);
            return;
        }

        var target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        var temporary = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = File.Create(temporary))
                write(stream);
            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    /// <summary>A rename would replace a pipe or /dev/null instead of writing to it.</summary>
    private static bool IsDevice(FileInfo file, out FileStream stream)
    {
        stream = new FileStream(file.FullName, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek || file.DirectoryName == "/dev")
            return true;
        stream.Dispose();
        return false;
    }
}
