namespace MucWcsp.Tests;

public sealed class ProofCommandTests : IDisposable
{
    private static readonly string Celar = Paths.Data("celar-like.wcsp");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("auto", "links")]
    [InlineData("edac", "celar-like.wcsp")]
    [InlineData("core", "spot-like.wcsp")]
    public void VerifyConfirmsTheOptimum(string method, string file)
    {
        var cost = _scratch.Json("solve", Paths.Data(file), "--method", method, "--proof", "a.proof")["cost"];
        var verdict = _scratch.Json("verify", Paths.Data(file), "a.proof");
        Assert.Equal($"true optimal {cost}", $"{verdict["valid"]} {verdict["status"]} {verdict["cost"]}");
        Assert.Equal([0x1F, 0x8B], File.ReadAllBytes(_scratch["a.proof"])[..2]);
        Assert.Equal(3, _scratch.Run("verify", Paths.Data("figure3.wcsp"), "a.proof").ExitCode);
    }

    [Fact]
    public void ATimeLimitLeavesAProofOfTheBound()
    {
        var result = _scratch.Json("solve", Hard(), "--time-limit", "2", "--threads", "1", "--proof", "a.proof");
        var verdict = _scratch.Json("verify", "hard.wcsp", "a.proof");
        Assert.NotEqual("optimal", (string)result["status"]!);
        Assert.Equal(
            $"{result["status"]} {result["cost"]} {result["lowerBound"]}",
            $"{verdict["status"]} {verdict["cost"]} {verdict["noneBetterThan"]}"
        );
    }

    [Fact]
    public void VerifyTakesTheFixesOfTheSolve()
    {
        var cost = _scratch.Json("solve", Celar, "--fix", "x0=1", "--proof", "a.proof")["cost"];
        Assert.Equal($"{cost}", $"{_scratch.Json("verify", Celar, "a.proof", "--fix", "x0=1")["cost"]}");
        Assert.Equal(3, _scratch.Run("verify", Celar, "a.proof").ExitCode);
    }

    [Fact]
    public void ACutOffProofIsBadInput()
    {
        _scratch.Json("solve", Celar, "--proof", "a.proof");
        File.WriteAllBytes(_scratch["a.proof"], File.ReadAllBytes(_scratch["a.proof"])[..^20]);
        var child = _scratch.Run("verify", Celar, "a.proof");
        Assert.Equal(2, child.ExitCode);
        Assert.StartsWith("error: a.proof: the file is cut off", child.Errors, StringComparison.Ordinal);
    }

    /// <summary>
    /// A limit on the size of files stands in for the disk. The first proof fails while it is spooled, and the others at the end.
    /// </summary>
    [Needs("bash")]
    public void AFullDiskLosesTheProofAndNotTheSolution()
    {
        string[][] solves =
        [
            [Hard(), "--method", "edac", "--time-limit", "3"],
            [Paths.Data("spot-like.wcsp"), "--method", "core"],
            [Paths.Fixture("families.wcsp"), "--method", "resolution"],
        ];
        foreach (var solve in solves)
        {
            // The runtime's double mapping of code is a file too.
            const string Limited = "trap '' XFSZ; ulimit -f 1; DOTNET_EnableWriteXorExecute=0 exec \"$@\"";
            var child = _scratch.Execute(["bash", "-c", Limited, "-", .. Scratch.Tool, "solve", .. solve, "--proof", "p", "--output", "s"]);
            Assert.Contains("error: p: the proof could not be written (the file is too large)", child.Errors, StringComparison.Ordinal);
            Assert.Equal((2, true), (child.ExitCode, child.Output.Contains("cost:", StringComparison.Ordinal)));
            Assert.Equal(0, _scratch.Run("check", solve[0], "s").ExitCode);
            Assert.Equal(["hard.wcsp", "s"], Directory.GetFiles(_scratch.Folder).Select(Path.GetFileName).Order());
        }
    }

    private string Hard()
    {
        NetworkFile.Save(RandomNetworks.Banded(1, 60, 8, 30, hardness: 0), _scratch["hard.wcsp"], NetworkFormat.Wcsp);
        return "hard.wcsp";
    }
}
