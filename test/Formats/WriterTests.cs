using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace MucWcsp.Tests;

public class WriterTests
{
    internal static string Written(Network network, NetworkFormat format)
    {
        using var stream = new MemoryStream();
        NetworkFile.Write(network, stream, format);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    [Theory]
    [InlineData(NetworkFormat.Wcsp)]
    [InlineData(NetworkFormat.Cfn)]
    public void WritingAndReadingKeepsEveryCost(NetworkFormat format)
    {
        var keywords = Enumerable.Range(0, 5 * RandomKeywords.Families).Select(seed => Scratch.Parse(RandomKeywords.Wcsp(seed)));
        foreach (var network in Enumerable.Range(0, 200).Select(seed => RandomNetworks.Mixed(seed)).Concat(keywords))
        {
            var text = Written(network, format);
            if (format == NetworkFormat.Cfn)
                Assert.NotNull(JsonNode.Parse(text)!["functions"]);
            Assert.Equal(
                Enumeration.Tuples(network.Sizes).Select(network.Evaluate),
                Enumeration.Tuples(network.Sizes).Select(Scratch.Parse(text, "-").Evaluate)
            );
        }
    }

    [Fact]
    public void AFunctionTooLargeForATableStaysAKeyword()
    {
        foreach (var seed in Enumerable.Range(0, 3 * RandomKeywords.Families))
        {
            var (network, random) = (Scratch.Parse(RandomKeywords.Wcsp(seed, 10, 3, isInterval: true)), new Random(seed));
            var again = Scratch.Parse(Written(network, NetworkFormat.Cfn), "a.cfn");
            Assert.NotNull(again.Functions[0].Call);
            var samples = Enumerable.Range(0, 100).Select(_ => Array.ConvertAll(network.Sizes, random.Next)).ToArray();
            Assert.Equal(samples.Select(network.Evaluate), samples.Select(again.Evaluate));
        }
    }

    [Needs("shared", "toulbar2")]
    public void Toulbar2ReadsConvertedFilesBackToTheSameOptimum()
    {
        using var scratch = new Scratch();
        string[] files =
        [
            "example.wcsp",
            "warehouse.wcsp",
            "latin.wcsp",
            "golomb4-salldiff.wcsp",
            "10_1.wcsp",
            "maximization.cfn",
            "wregular2.cfn",
            "samong.cfn",
            "sgrammardp2.cfn",
            "ssame.cfn",
            "MANN_a9.clq.wcnf.xz",
            "water.uai",
        ];
        foreach (var file in files)
        {
            var network = NetworkFile.Load(Paths.Shared($"instances/reference/{file}"));
            var optimum = Solver.Solve(network).Cost!.Value;
            foreach (
                var (name, format, expected) in new[]
                {
                    ("a.wcsp", NetworkFormat.Wcsp, $"{optimum}"),
                    ("a.cfn", NetworkFormat.Cfn, network.Units.Format(optimum)),
                }
            )
            {
                NetworkFile.Save(network, scratch[name], format);
                Assert.Equal(
                    (file, name, expected),
                    (file, name, Regex.Match(scratch.Execute("toulbar2", name).Output, @"Optimum: (\S+)").Groups[1].Value)
                );
            }
        }
    }
}
