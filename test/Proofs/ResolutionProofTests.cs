using System.Globalization;
using MucWcsp.Proofs;

namespace MucWcsp.Tests;

public class ResolutionProofTests
{
    [Fact]
    public void EveryProofIsAcceptedAndNoTamperedOne()
    {
        using var scratch = new Scratch();
        var (path, needed) = (scratch["a.proof"], 0);
        var keywords = Enumerable.Range(3, RandomKeywords.Families - 3).Select(seed => Scratch.Parse(RandomKeywords.Wcsp(seed)));
        foreach (var (seed, network) in Enumerable.Range(0, 400).Select(seed => RandomNetworks.Mixed(seed, 5, 10)).Concat(keywords).Index())
        {
            var result = Enumeration.AssertSolves(network, new() { Method = Method.Resolution, ProofPath = path });
            var verdict = ProofChecker.Verify(network, path);
            Assert.Equal((network.Name, null, result.Cost), (network.Name, verdict.Failure, verdict.Optimum));
            Assert.NotNull(ProofChecker.Verify(RandomNetworks.Banded(seed, 3, 2, 2), path).Failure);
            if (verdict.Steps == 0)
                continue;

            var lines = File.ReadAllLines(path);
            bool Holds(IEnumerable<string> changed) =>
                ProofChecker.Verify(network, scratch.Write("b.proof", string.Join('\n', changed))).Failure is null;
            var step = 3 + new Random(seed).Next((int)verdict.Steps);
            var words = lines[step].Split(' ');
            var weight = words[0] == "r" ? 2 : words.Length - 1;
            words[weight] = $"{long.Parse(words[weight], CultureInfo.InvariantCulture) - 1}";
            Assert.False(Holds(lines.Select((line, i) => i == step ? string.Join(' ', words) : line)));
            Assert.False(Holds(lines.Take(step + 1)));

            // A step that derives the empty clause is always needed.
            var deriving = Array.FindLastIndex(lines, 2 + (int)verdict.Steps, line => line is ['1' or '4', ' ', ..]);
            if (deriving < 0 || result.Cost is null)
                continue;
            Assert.False(Holds(lines.Where((_, i) => i != deriving)));
            needed++;
        }

        Assert.InRange(needed, 50, int.MaxValue);
    }

    [Fact]
    public void LargeSparseTablesAreEncodedWithoutEnumeration()
    {
        using var scratch = new Scratch();
        var builder = new NetworkBuilder();
        var scope = Enumerable.Range(0, 12).Select(_ => builder.AddVariable(3)).ToArray();
        builder.AddSparseTable(
            scope,
            7,
            [([.. scope.Select(x => x % 3)], 1), ([.. scope.Select(x => x % 2)], 9), ([.. scope.Select(_ => 2)], 0)]
        );
        var network = builder.AddTable([0], [0, 1, 4]).Build();
        Enumeration.AssertSolves(network, new() { Method = Method.Resolution, ProofPath = scratch["a.proof"] }, 1);
        Assert.Equal(1, ProofChecker.Verify(network, scratch["a.proof"]).Optimum);
    }

    /// <summary>The fixture has a function of each family, so it also pins the decompositions that stored proofs rest on.</summary>
    [Fact]
    public void AStoredProofOfVersion1StillHolds()
    {
        var verdict = ProofChecker.Verify(NetworkFile.Load(Paths.Fixture("families.wcsp")), Paths.Fixture("families.proof.gz"));
        Assert.Equal((null, Solver.Solve(NetworkFile.Load(Paths.Fixture("families.wcsp"))).Cost), (verdict.Failure, verdict.Optimum));
    }
}
