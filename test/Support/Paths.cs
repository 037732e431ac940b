namespace MucWcsp.Tests;

internal static class Paths
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Data(string name) => Path.Combine(Root, "data", name);

    public static string Fixture(string name) => Path.Combine(Root, "test", "Fixtures", name);

    public static string Shared(string name) => Path.GetFullPath(Path.Combine(Root, "..", "shared", name));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "MucWcsp.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
