namespace MucWcsp.Celar;

/// <summary>The files of a CELAR folder. Their names may be in capitals, and each may be compressed.</summary>
internal sealed record CelarFolder(string Domains, string Links, string Constraints, string? Criteria)
{
    public const string DomainsName = "dom.txt";
    public const string LinksName = "var.txt";
    public const string ConstraintsName = "ctr.txt";
    public const string CriteriaName = "cst.txt";

    public IEnumerable<string> Files => new[] { Domains, Links, Constraints, Criteria }.OfType<string>();

    /// <summary>Whether a file has the name of one of the four.</summary>
    public static bool IsPart(string path) => PartOf(path) is DomainsName or LinksName or ConstraintsName or CriteriaName;

    public static CelarFolder Open(string folder)
    {
        ILookup<string, string> parts;
        try
        {
            parts = Directory.GetFiles(folder).Order(StringComparer.Ordinal).ToLookup(PartOf);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, 0, error.Message);
        }

        // A file that was unpacked beside its archive is the one that people edit.
        string? Find(string name) =>
            parts[name].GroupBy(NetworkFile.IsArchive).MinBy(files => files.Key)?.ToArray() switch
            {
                [var one, var other, ..] => throw new InputException(
                    folder,
                    0,
                    $"both {Path.GetFileName(one)} and {Path.GetFileName(other)} could be its {name}"
                ),
                var files => files?[0],
            };
        string Require(string name) =>
            Find(name) ?? throw new InputException(folder, 0, $"a folder is read as a CELAR problem, but this one has no {name}");
        return new(Require(DomainsName), Require(LinksName), Require(ConstraintsName), Find(CriteriaName));
    }

    private static string PartOf(string path) => Path.GetFileName(NetworkFile.Unpacked(path)).ToLowerInvariant();
}
