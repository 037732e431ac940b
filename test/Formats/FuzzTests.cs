using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace MucWcsp.Tests;

/// <summary>Seeded mutations of our own files. The outcome is a network or a located error, never a crash or a hang.</summary>
public class FuzzTests
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(1);

    private static readonly string[] Oddities =
    [
        .. "-1 0 1 2 -0 2.0 0.5 1e400 1e-400 -1e30 nan inf -inf UB 1000000 2147483647 2147483648 -2147483648 1000000000000000".Split(' '),
        .. "9223372036854775807 -9223372036854775807 -9223372036854775808 18446744073709551615 99999999999999999999999".Split(' '),
        .. "{ } [ ] [] \" \"\" : # // \\ % \0 \n h p c x0 v1 = - . e é scope costs type: comment wcsp alldiff cfnconstraint".Split(' '),
        "",
    ];

    [Fact]
    public async Task AMutatedFileGivesANetworkOrALocatedError()
    {
        var samples = Samples().GroupBy(sample => Path.GetExtension(sample.Name)).Select(kind => kind.ToArray()).ToArray();
        var (read, refused) = (0, 0);
        foreach (var seed in Seeds.UpTo(20_000))
        {
            var random = new Random(seed);

            // Half of the runs go to the two richest formats, which come first.
            var kind = samples[random.Next(seed % 2 == 0 ? 2 : samples.Length)];
            var (name, text) = kind[random.Next(kind.Length)];
            for (var count = 1 + (random.Next(5) / 3) + (random.Next(8) / 7 * 3); count > 0; count--)
                text = NetworkFile.IsArchive(name) || random.Next(4) == 0 ? MutateBytes(text, random) : MutateWords(text, random);
            try
            {
                _ = await Task.Run(() => IsRead(seed % 16 == 0 ? "-" : name, text)).WaitAsync(Deadline) ? read++ : refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"seed {seed}, {name}: {error}\n{text}");
            }
        }

        Assert.InRange(read, (read + refused) / 20, (read + refused) * 19 / 20);
    }

    [Fact]
    public async Task AMutatedDayOrFolderGivesANetworkOrALocatedError()
    {
        using var scratch = new Scratch();
        var (read, refused) = (0, 0);
        foreach (var seed in Seeds.UpTo(800))
        {
            var (random, problem) = (new Random(seed), RandomProblems.Any(seed % 2 == 0 ? 4 * seed : seed / 2));
            var (name, text) = problem.Files.ElementAt(random.Next(problem.Files.Count));
            problem.Files[name] = text = random.Next(3) == 0 ? MutateBytes(text, random) : MutateWords(text, random);
            var error = await Record.ExceptionAsync(() => Task.Run(() => AssertUsable(problem.Load(scratch))).WaitAsync(Deadline));
            Assert.True(error is null or InputException { Line: > 0 }, $"seed {seed}, {name}: {error}\n{text}");
            _ = error is null ? read++ : refused++;
        }

        Assert.InRange(read, (read + refused) / 20, (read + refused) * 19 / 20);
    }

    /// <summary>Each file's bytes, one to a character.</summary>
    private static IEnumerable<(string Name, string Text)> Samples()
    {
        foreach (var text in Enumerable.Range(0, 3 * RandomKeywords.Families).Select(seed => RandomKeywords.Wcsp(seed)))
        {
            yield return ("a.wcsp", text);
            yield return ("a.cfn", WriterTests.Written(Scratch.Parse(text), NetworkFormat.Cfn));
        }

        yield return ("a.cfn", "{ { p >-5.00 } { x [ a b ] y 2 } { f { [ y ] g } g { [ 0 ] [ .1 -.2 ] } h { [ x y ] -1 [ b 0 2.25 ] } } }");
        yield return ("a.cfn", "{{p <inf} [2 2] {{[0 1] sgrammar {weight 1 2 2 0 [[0 1 2]] [[0 0 0 1]]}}}}");
        yield return ("a.cfn", "{{p <inf} [2 2] {{[1 0] knapsackv {1 [[x0 v1 2]]}} {[0] [-1 1e18]}}}");
        yield return ("a.uai", "BAYES 2 2 2 2 1 0 2 0 1 2 0.6 0.4 4 0.9 0.1 0 1");
        foreach (var (name, text, _) in FieldFormatTests.Samples)
            yield return (name, Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text)));
        yield return ("a.sol", "a=blue b=high\n0 1\n");
        yield return ("a.csv", "variable,value\n\"a\",'blue\nb,high\n");
        foreach (var row in CaseTests.Rows)
            yield return (row[0], File.ReadAllText(CaseTests.PathOf(row[0]), Encoding.Latin1));
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            gzip.Write(Encoding.Unicode.GetBytes(File.ReadAllText(Paths.Data("figure3.wcsp"))));
        yield return ("a.wcsp.gz", Encoding.Latin1.GetString(packed.ToArray()));
    }

    private static string MutateBytes(string text, Random random)
    {
        var (i, j) = (random.Next(text.Length + 1), random.Next(text.Length + 1));
        (i, j) = (Math.Min(i, j), Math.Max(i, j));
        return random.Next(5) switch
        {
            0 => text[..j],
            1 => text[..i] + text[j..],
            2 => text[..j] + text[i..],
            3 => text.Insert(i, $"{(char)random.Next(256)}"),
            _ => i < text.Length ? $"{text[..i]}{(char)(text[i] ^ (1 << random.Next(8)))}{text[(i + 1)..]}" : text,
        };
    }

    private static string MutateWords(string text, Random random)
    {
        var parts = Regex.Split(text, """([\s,:\[\]{}"]+)""");
        var (i, j) = (2 * random.Next((parts.Length + 1) / 2), 2 * random.Next((parts.Length + 1) / 2));
        (parts[i], parts[j]) = random.Next(2) == 0 ? (parts[j], parts[i]) : (Oddities[random.Next(Oddities.Length)], parts[j]);
        return string.Concat(parts);
    }

    private static bool IsRead(string name, string text)
    {
        using var stream = new MemoryStream(Encoding.Latin1.GetBytes(text));
        try
        {
            if (name is "a.sol" or "a.csv")
            {
                var known = NetworkFile.Load(CaseTests.PathOf("check-value-names.cfn"));
                Assert.InRange(known.Evaluate(SolutionFile.Read(stream, name, known)), 0, Cost.Forbidden);
            }
            else
            {
                AssertUsable(NetworkFile.Read(stream, name));
            }

            return true;
        }
        catch (InputException error) when (error.File == name)
        {
            // A damaged archive can unpack to any number of lines.
            Assert.InRange(error.Line, 1, NetworkFile.IsArchive(name) || name == "-" ? long.MaxValue : 1 + text.Count("\r\n".Contains));
            return false;
        }
    }

    /// <summary>A network that was read can be evaluated, and written and read again.</summary>
    private static void AssertUsable(Network network)
    {
        if (network.Sizes.Sum(size => (long)size) > 10_000)
            return;
        var assignment = Array.ConvertAll(network.Sizes, size => size / 2);
        var cost = network.Evaluate(assignment);
        Assert.InRange(cost, 0, Cost.Forbidden);

        // Functions without a keyword are written with auxiliary variables, unless their numbers are too large for a knapsack.
        var restated = network;
        if (Record.Exception(() => restated = Restatement.Of(network)) is { } error)
        {
            Assert.IsType<LimitException>(error);
            return;
        }

        if (restated != network)
        {
            AssertUsable(restated);
            return;
        }

        Assert.Equal(cost, Scratch.Parse(WriterTests.Written(network, NetworkFormat.Wcsp), "again.wcsp").Evaluate(assignment));
        var again = Scratch.Parse(WriterTests.Written(network, NetworkFormat.Cfn), "again.cfn");
        Assert.Equal(Value(network, assignment), Value(again, assignment));
    }

    private static decimal? Value(Network network, int[] assignment) =>
        network.Evaluate(assignment) is < Cost.Forbidden and var cost ? network.Units.ToFileUnits(cost) : null;
}
