using System.Text;

namespace MucWcsp.Tests;

/// <summary>The clauses have no header, so only the archive can tell that some are missing.</summary>
public sealed class ArchiveTests : IDisposable
{
    private static readonly string[] Programs = ["xz", "bzip2", "gzip"];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Needs("xz", "bzip2", "gzip")]
    public void ACutAnywhereButBetweenTwoStreamsIsRefused()
    {
        foreach (var program in Programs)
        {
            var one = Pack(Clauses(40), program);
            foreach (var padding in new[] { 0, 4 })
            {
                byte[] two = [.. one, .. new byte[padding], .. one];
                Assert.Equal(80, Count(two));
                for (var length = 1; length < two.Length; length++)
                {
                    var isBetween = length >= one.Length && length <= one.Length + padding;
                    Assert.Equal((program, length, isBetween ? 40 : null), (program, length, Count(two[..length])));
                }
            }

            // Reading goes on past the mark that ends the clauses.
            Assert.Null(Count(Pack([.. "p cnf 1 1\n1 0\n%\n"u8, .. Clauses(20_000)], program)[..^1]));
        }
    }

    [Needs("xz", "bzip2", "gzip")]
    public void ADamagedByteNeverLosesClauses()
    {
        foreach (var program in Programs)
        {
            var one = Pack(Clauses(40), program);
            for (var place = 0; place < 2 * one.Length; place++)
            {
                byte[] two = [.. one, .. one];
                two[place] ^= 0x10;
                Assert.True(Count(two) is null or 80, $"{program} damaged at {place}");
            }
        }
    }

    [Needs("xz", "bzip2", "gzip")]
    public void EmptyStreamsPaddingAndTrailingTextAreRead()
    {
        foreach (var program in Programs)
        {
            var (none, some, log) = (Pack([], program), Pack(Clauses(20_000), program), new ListLogger());
            Assert.Equal(0, Count(none));
            Assert.Equal(40_000, Count([.. none, .. none, .. some, .. none, .. some, .. none, .. new byte[100_000]]));
            Assert.Equal(20_000, Count([.. some, .. "\r\nsent by mail\r\n"u8], log));
            Assert.Contains("after the end of the compressed data", Assert.Single(log.Warnings), StringComparison.Ordinal);
        }
    }

    [Needs("xz")]
    public void EveryFilterAndChecksumOfXzIsRead()
    {
        // The branch filters change only what looks like machine code, which comments of random bytes do.
        var random = new Random(1);
        byte Noise(int _) => (byte)(random.Next(3) == 0 ? 0 : random.Next(14, 256));
        byte[] Comment() => [.. "c "u8, .. Enumerable.Range(0, 60).Select(Noise), .. "\n1 1 0\n"u8];
        byte[] text = [.. "1 1 0\n"u8, .. Enumerable.Range(0, 2999).SelectMany(_ => Comment())];
        string[] branches = ["x86", "powerpc", "ia64", "arm", "armthumb", "sparc", "arm64", "arm64=start=4096", "x86=start=16"];
        string[] options =
        [
            .. branches.Select(filter => $"--{filter} --lzma2"),
            "--delta=dist=256 --lzma2",
            "--x86 --delta=dist=3 --delta --lzma2=lc=0,lp=2",
            "--check=none",
            "--check=crc32 -0",
            "--check=sha256",
            "--block-size=16384 -T2",
        ];
        var known = _scratch.Execute("xz", "--long-help").Output;
        foreach (var option in options.Where(option => known.Contains(option.Split(' ', '=')[0], StringComparison.Ordinal)))
            Assert.Equal((option, 3000), (option, Count(Pack(text, ["xz", .. option.Split(' ')]))));
    }

    [Needs("gzip")]
    public void EveryFieldOfAGzipHeaderIsPassedOver()
    {
        var plain = Pack(Clauses(40), "gzip", "--no-name");
        Assert.Equal(40, Count([.. plain[..3], 4 | 8 | 16, .. plain[4..10], 2, 0, 0, 0, .. "name\0note\0"u8, .. plain[10..]]));
    }

    private static byte[] Clauses(int count) =>
        Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(1, count).Select(x => $"{x} {x} 0\n")));

    /// <summary>Null when the file is refused.</summary>
    private static int? Count(byte[] bytes, ListLogger? log = null)
    {
        try
        {
            return NetworkFile.Read(new MemoryStream(bytes), "a.wcnf", new() { Logger = log }).Functions.Count;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private byte[] Pack(byte[] text, params string[] command)
    {
        File.WriteAllBytes(_scratch["a"], text);
        Assert.Equal(0, _scratch.Execute([.. command, "a"]).ExitCode);
        var path = Assert.Single(Directory.GetFiles(_scratch.Folder));
        var packed = File.ReadAllBytes(path);
        File.Delete(path);
        return packed;
    }
}
