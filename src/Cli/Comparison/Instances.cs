using System.Security.Cryptography;
using MucWcsp.Celar;
using MucWcsp.Text;

namespace MucWcsp.Cli.Comparison;

/// <summary>Finds the instances of a comparison, and names them.</summary>
internal static class Instances
{
    public static List<(string Name, string Path)> Find(IEnumerable<string> arguments, string outputFolder)
    {
        var paths = arguments.SelectMany(argument => Expand(argument, outputFolder)).Distinct().ToList();

        // Names that clash grow, first by their folders and, where those are the same, by their extensions.
        var names = paths.ConvertAll(path => (Folders: 0, HasExtensions: false));
        string NameOf(int i) =>
            string.Join(
                '/',
                [
                    .. Path.GetDirectoryName(paths[i])!.Split(Path.DirectorySeparatorChar).TakeLast(names[i].Folders),
                    names[i].HasExtensions ? Path.GetFileName(paths[i]) : NetworkFile.InstanceName(paths[i]),
                ]
            );
        while (Enumerable.Range(0, paths.Count).GroupBy(NameOf).Where(group => group.Count() > 1).ToList() is { Count: > 0 } clashes)
        {
            foreach (var clash in clashes)
            {
                foreach (var i in clash)
                {
                    var sharesFolder = clash.Any(j => j != i && Path.GetDirectoryName(paths[j]) == Path.GetDirectoryName(paths[i]));
                    names[i] = sharesFolder ? names[i] with { HasExtensions = true } : names[i] with { Folders = names[i].Folders + 1 };
                }
            }
        }

        return [.. paths.Select((path, i) => (NameOf(i), path))];
    }

    /// <summary>A digest of an instance and of the evidence that is read with it.</summary>
    public static string Content(string path) =>
        string.Join(
            '+',
            FilesOf(path)
                .Select(file =>
                {
                    using var stream = InputStream.OpenFile(file);
                    return Convert.ToHexStringLower(SHA256.HashData(stream));
                })
        );

    /// <summary>A CELAR folder that lacks a file has none, so that its runs fail with the reason and the others go on.</summary>
    private static IEnumerable<string> FilesOf(string path)
    {
        try
        {
            return Directory.Exists(path)
                ? CelarFolder.Open(path).Files
                : new[] { path, NetworkFile.EvidenceBeside(path) }.OfType<string>();
        }
        catch (InputException)
        {
            return [];
        }
    }

    private static List<string> Expand(string argument, string outputFolder)
    {
        if (File.Exists(argument))
            return [Path.GetFullPath(argument)];
        if (!Directory.Exists(argument))
            throw new InputException(argument, 0, "no such file or folder");
        var found = Directory
            .EnumerateFiles(
                Path.GetFullPath(argument),
                "*",
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 }
            )
            .Where(path => !path.StartsWith(Path.Combine(outputFolder, "runs"), StringComparison.Ordinal))
            .Where(path => NetworkFile.FormatOf(path) is not null || CelarFolder.IsPart(path))
            .Select(path => CelarFolder.IsPart(path) ? Path.GetDirectoryName(path)! : path)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToList();
        return found.Count > 0
            ? found
            : throw new InputException(
                argument,
                0,
                "the folder holds no .spot, .wcsp, .cfn, .cnf, .wcnf, .uai, .LG, .opb, .wbo, .qpbo, .xml or CELAR files"
            );
    }
}
