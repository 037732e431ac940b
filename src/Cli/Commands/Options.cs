using System.CommandLine;
using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace MucWcsp.Cli.Commands;

/// <summary>Options that read the same in any locale, and say what they expect.</summary>
internal static class Options
{
    /// <summary>The word for a member of an enumeration on the command line and in JSON.</summary>
    public static string Word(Enum value) =>
        value switch
        {
            Method.CompleteNoMuc => "complete-nomuc",
            Backend.CpSat => "cpsat",
            Backend.CpSatOnly => "cpsat-only",
            Consistency.AcStar3 => "ac-star-3",
            Consistency.AcStar2001 => "ac-star-2001",
            _ => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()),
        };

    public static Option<string> Choice(string name, string description, Type enumeration) =>
        Choice(name, description, [.. Members(enumeration).Select(Word)]);

    public static Option<string> Choice(string name, string description, params string[] words) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(words);

    public static T Chosen<T>(this ParseResult args, Option<string> option, T byDefault)
        where T : Enum => (T)Chosen(args.GetValue(option), byDefault);

    public static Option<T?> Number<T>(string name, string unit, string description, T min, T max)
        where T : struct, INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = unit,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max)
                    return value;
                result.AddError(FormattableString.Invariant($"{name} takes a number from {min} to {max}, not '{text}'."));
                return null;
            },
        };

    public static Option<double?> TimeLimit(string description) => Number("--time-limit", "SECONDS", description, 0, 1e9);

    public static Option<int?> Seed() => Number("--seed", "N", "The seed of all random choices. Default: 0.", int.MinValue, int.MaxValue);

    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    /// <summary>Refuses a path that cannot be written, before any time is spent on its content.</summary>
    public static string? Writable(string? path, params string[] inputs)
    {
        if (path is null)
            return null;
        if (path.Length == 0 || Directory.Exists(path))
            throw new UsageException($"'{path}' is not the name of a file");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new UsageException($"{path}: its folder does not exist");
        var target = Path.GetFullPath(path);
        var owner = Celar.CelarFolder.IsPart(target) ? Path.GetDirectoryName(target) : null;
        return inputs.Select(input => Path.TrimEndingDirectorySeparator(Path.GetFullPath(input))).Any(i => i == target || i == owner)
            ? throw new UsageException($"{path} is also the input")
            : path;
    }

    private static Enum Chosen(string? word, Enum byDefault) =>
        Members(byDefault.GetType()).FirstOrDefault(value => Word(value) == word, byDefault);

    /// <summary>Boxed, because under the JIT compiler LINQ over each enumeration would be compiled anew at every start.</summary>
    private static IEnumerable<Enum> Members(Type enumeration) =>
        Enum.GetNames(enumeration).Select(name => (Enum)Enum.Parse(enumeration, name));
}
