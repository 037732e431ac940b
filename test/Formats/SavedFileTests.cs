using System.IO.Compression;
using System.Text;

namespace MucWcsp.Tests;

/// <summary>Files as people save them give the clean file's result.</summary>
public class SavedFileTests
{
    private static readonly string Clean = File.ReadAllText(Paths.Data("figure3.wcsp"));

    [Fact]
    public void EncodingsAndLayoutsDoNotMatter()
    {
        using var scratch = new Scratch();
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            Encoding.UTF32,
            new UTF32Encoding(false, false),
            new UTF32Encoding(true, false),
            Encoding.Latin1,
        ];
        Func<string, string>[] layouts =
        [
            t => t,
            t => t.Replace("\n", "\r\n"),
            t => t.Replace('\n', '\r'),
            t => t.Replace(' ', '\t').TrimEnd(),
            t => "# 1 2\n\n" + t.Replace("\n", " \n\n# 3\n"),
        ];
        foreach (var (encoding, layout) in from encoding in encodings from layout in layouts select (encoding, layout))
        {
            File.WriteAllText(scratch["a b.WCSP"], layout(Clean.Replace("figure3", "réseau")), encoding);
            File.WriteAllText(scratch["a.sol"], layout("0 1\n"), encoding);
            var network = NetworkFile.Load(scratch["a b.WCSP"]);
            Assert.Equal(("réseau", 10), (network.Name, network.Evaluate(SolutionFile.Load(scratch["a.sol"], network))));
        }
    }

    [Fact]
    public void DaysAndFoldersAreReadHoweverTheyWereSaved()
    {
        Func<string, byte[]>[] ways =
        [
            t => Encoding.UTF8.GetBytes(t.Replace("\n", " \r\n\r\n")),
            t => Encoding.UTF8.GetBytes("\uFEFF" + t.Replace('\n', '\r').Replace(' ', '\t')),
            t => Encoding.UTF8.GetBytes(t.TrimEnd() + " \0"),
            t => Encoding.UTF8.GetBytes($"# 1 2\n{t}\0\x1a"),
            t => Encoding.Unicode.GetBytes("\uFEFF" + t),
        ];
        foreach (var seed in Enumerable.Range(0, 40))
        {
            using var scratch = new Scratch();
            var (problem, isPacked) = (RandomProblems.Any(seed), seed >= 20);
            var clean = WriterTests.Written(problem.Load(scratch), NetworkFormat.Wcsp);
            var path = scratch[seed % 4 == 0 ? $"saved/DAY.SPOT{(isPacked ? ".GZ" : "")}" : "saved/NET/"];
            Directory.CreateDirectory(scratch["saved/NET"]);
            foreach (var (name, text) in problem.Files)
            {
                using var file = File.Create(scratch[$"saved/{name.ToUpperInvariant()}{(isPacked ? ".GZ" : "")}"]);
                using Stream target = isPacked ? new GZipStream(file, CompressionLevel.Fastest) : file;
                target.Write(ways[seed % ways.Length](text));
            }

            Assert.Equal(clean, WriterTests.Written(NetworkFile.Load(path, problem.Options), NetworkFormat.Wcsp), ignoreCase: true);
        }
    }

    [Fact]
    public void AWideEncodingInsideAnArchiveIsRead()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            gzip.Write([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)]);
        Assert.Equal(10, NetworkFile.Read(new MemoryStream(packed.ToArray()), "-").Evaluate([0, 1]));
    }

    [Fact]
    public void TokensAcrossTheBuffersEdgeAreWhole()
    {
        var network = Generators.Generate.Celar(40, 20, 1);
        var text = WriterTests.Written(network, NetworkFormat.Wcsp);
        Assert.InRange(text.Length, 300_000, int.MaxValue);
        for (var shift = 0; shift < 12; shift++)
            Assert.Equal(
                text,
                WriterTests.Written(
                    Scratch.Parse(new string(' ', shift) + (shift % 2 == 0 ? text : text.Replace("\n", "\r\n"))),
                    NetworkFormat.Wcsp
                )
            );
    }
}
