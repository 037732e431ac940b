using System.IO.Compression;
using System.Text;

namespace MucWcsp.Tests;

/// <summary>Reading looks at its token in every phase. These tests cancel it at a place in the input, and use no clock.</summary>
public class StoppingTests
{
    [Theory]
    [InlineData("a.wcnf", "1 1 0\n")]
    [InlineData("a.cfn", "{{p <9} [2] {{[0] [1 2]}}}")]
    [InlineData("a.cfn", "{functions {{[0 1] MST []}} variables [2 2] problem {p <9}}")]
    public void BuildingAfterTheLastByteStops(string name, string text) =>
        AssertStops(name, Encoding.ASCII.GetBytes(text), after: text.Length);

    [Fact]
    public void AnArchiveThatGivesNoTextStops()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            gzip.Write("c\n"u8);
        byte[] emptyBzip2 = [.. "BZh9"u8, 0x17, 0x72, 0x45, 0x38, 0x50, 0x90, 0, 0, 0, 0];
        AssertStops("a.wcnf", [.. packed.ToArray(), .. new byte[1 << 20]], after: 100_000);
        AssertStops("a.wcnf", [.. Enumerable.Repeat(emptyBzip2, 100_000).SelectMany(bytes => bytes)], after: 1);
    }

    [Fact]
    public void ALongStepIsLeftBehind()
    {
        using var stop = new CancellationTokenSource();
        var release = new TaskCompletionSource();
        bool Step()
        {
            stop.Cancel();
            return release.Task.Wait(TimeSpan.FromMinutes(1));
        }

        Assert.ThrowsAny<OperationCanceledException>(() => Text.LongStep.Run(int.MaxValue, Step, stop.Token));
        release.SetResult();
    }

    private static void AssertStops(string name, byte[] bytes, int after)
    {
        using var stop = new CancellationTokenSource();
        using var input = new CancellingStream(bytes, after, stop);
        Assert.ThrowsAny<OperationCanceledException>(() => NetworkFile.Read(input, name, cancellationToken: stop.Token));
        Assert.InRange(input.Position, after, after + (1 << 16));
    }

    private sealed class CancellingStream(byte[] bytes, int after, CancellationTokenSource stop) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer)
        {
            var count = base.Read(buffer);
            if (after < Length ? Position >= after : count == 0)
                stop.Cancel();
            return count;
        }
    }
}
