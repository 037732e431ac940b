namespace MucWcsp;
internal static class Tune
{
    public static int Get(string name, int d) => int.TryParse(Environment.GetEnvironmentVariable(name), out var v) ? v : d;
    public static string? Text(string name) => Environment.GetEnvironmentVariable(name);
    public static readonly bool Log = Get("LOG", 0) > 0;
}
