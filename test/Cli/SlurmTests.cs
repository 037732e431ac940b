using System.Globalization;
using MucWcsp.Cli;
using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Slurm;

namespace MucWcsp.Tests;

/// <summary>What a one-node cluster cannot show, on a simulated one that answers in Slurm's words.</summary>
public sealed class SlurmTests : IDisposable
{
    private const string Policy =
        "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("sbatch: error: AssocMaxSubmitJobLimit\n" + Policy)]
    [InlineData("sbatch: error: QOSMaxSubmitJobPerUserLimit\n" + Policy)]
    [InlineData("sbatch: error: AssocGrpSubmitJobsLimit\n" + Policy)]
    [InlineData(Policy)]
    [InlineData("sbatch: error: Batch job submission failed: Resource temporarily unavailable")]
    public void ArraysAreFedInAsTheLimitAllows(string refusal)
    {
        var cluster = new Cluster { SubmitLimit = 7, Refusal = refusal, OtherJobs = 20 };
        Assert.Empty(Run(cluster, 50));
        Assert.Equal(Enumerable.Range(0, 50), cluster.Ended.Keys.Order());
        Assert.Equal(7, cluster.MostQueued);
    }

    [Theory]
    [InlineData("sbatch: error: QOSMaxWallDurationPerJobLimit\n" + Policy, "QOSMaxWallDurationPerJobLimit")]
    [InlineData("sbatch: error: AssocMaxSubmitJobLimit\n" + Policy, "AssocMaxSubmitJobLimit")]
    [InlineData("sbatch: error: Batch job submission failed: Invalid partition name specified", "Invalid partition")]
    [InlineData("sbatch: error: Batch job submission failed: Unable to contact slurm controller (connect failure)", "Unable to contact")]
    public void ARefusalThatWaitingCannotMendIsAnError(string refusal, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<UsageException>(() => Run(new Cluster { SubmitLimit = 0, Refusal = refusal }, 5)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void UnderAThrottleArraysFollowEachOther()
    {
        var cluster = new Cluster { ArraySize = 4 };
        Assert.Empty(Run(cluster, 16, mostAtOnce: 2));
        Assert.Equal(4, cluster.MostQueued);
        Assert.Contains("--array=0-3%2", cluster.Calls.Last(call => call[0] == "sbatch"));
    }

    [Fact]
    public void JobsOnAnotherClusterAreWatchedAndCancelledThere()
    {
        var cluster = new Cluster { Name = "far", ArraySize = 100 };
        Assert.Empty(Run(cluster, 150));

        using var interrupt = new CancellationTokenSource();
        cluster = new Cluster { Name = "far", OnSecond = interrupt.Cancel };
        Assert.ThrowsAny<OperationCanceledException>(() => Run(cluster, 5, stop: interrupt.Token));
        Assert.Equal(["scancel", "--clusters=far"], cluster.Calls[0][..2]);
        Assert.Equal((5, 0), (cluster.MostQueued, cluster.Queue.Count));
    }

    [Fact]
    public void AResultMayShowAMinuteLate() => Assert.Empty(Run(new Cluster { Lag = 61 }, 3));

    [Fact]
    public void AFailedTaskIsNotWaitedFor()
    {
        var cluster = new Cluster { Failing = 1 };
        Assert.Equal([1], Run(cluster, 3));
        Assert.InRange(cluster.Now, 3, 10);
    }

    private List<int> Run(Cluster cluster, int count, int? mostAtOnce = null, CancellationToken stop = default)
    {
        var tasks = new SlurmTasks(new SlurmCommands(_scratch.Folder, cluster.Answer), [], mostAtOnce) { Second = TimeSpan.Zero };
        List<int> unfinished = [];
        tasks.Run(["true"], count, () => unfinished = cluster.Step(count), stop);
        return unfinished;
    }

    /// <summary>Its partition is hidden, and one job ends each second.</summary>
    private sealed class Cluster
    {
        private string? _failedTask;

        public string? Name { get; init; }

        public int ArraySize { get; init; } = 1001;

        public int SubmitLimit { get; init; } = int.MaxValue;

        public string Refusal { get; init; } = "";

        public int Lag { get; init; }

        public int Failing { get; init; } = -1;

        public Action? OnSecond { get; init; }

        public int OtherJobs { get; set; }

        public int Now { get; private set; }

        public int MostQueued { get; private set; }

        public Queue<(string Id, int Index)> Queue { get; } = [];

        public Dictionary<int, int> Ended { get; } = [];

        public List<string[]> Calls { get; } = [];

        public List<int> Step(int count)
        {
            Assert.True(++Now < 10_000, "the wait never ends");
            OnSecond?.Invoke();
            if (OtherJobs > 0)
                OtherJobs--;
            else if (OnSecond is null && Queue.TryDequeue(out var task))
                End(task.Id, task.Index);
            return [.. Enumerable.Range(0, count).Where(i => !Ended.TryGetValue(i, out var end) || end + Lag > Now)];
        }

        public ChildProcess Answer(string[] command, CancellationToken stop)
        {
            stop.ThrowIfCancellationRequested();
            Calls.Add(command);
            var isHere = Name is null || command.Contains($"--clusters={Name}");
            if (command[0] == "scancel" && isHere)
                Queue.Clear();
            return command[0] switch
            {
                "scontrol" => Says([$"MaxArraySize            = {(isHere ? ArraySize : 1001)}"]),
                "sbatch" => Submit(command),
                "squeue" when isHere && command.Contains("--all") => Says([Name is null ? "" : $"CLUSTER: {Name}", .. List(command)]),
                _ => Says([]),
            };
        }

        private static ChildProcess Says(string[] lines, string errors = "") =>
            new(errors == "" ? 0 : 1, [.. lines.Select(line => (0.0, line))], errors, 0, false, 0);

        private static string? Value(string[] command, string option) =>
            command.LastOrDefault(word => word.StartsWith(option, StringComparison.Ordinal))?[option.Length..];

        private void End(string id, int index)
        {
            if (index == Failing)
                _failedTask = id;
            else
                Ended.Add(index, Now);
        }

        private IEnumerable<string> List(string[] command) =>
            Value(command, "--states=") is not null
                ? new[] { _failedTask }.OfType<string>()
                : Queue.Select(task => task.Id).Concat(Enumerable.Repeat("1", Value(command, "--name=") is null ? OtherJobs : 0));

        private ChildProcess Submit(string[] command)
        {
            var size = 1 + int.Parse(Value(command, "--array=0-")!.Split('%')[0], CultureInfo.InvariantCulture);
            if (size > ArraySize)
                return Says([], "sbatch: error: Batch job submission failed: Invalid job array specification");
            if (OtherJobs + Queue.Count + size > SubmitLimit)
                return Says([], Refusal);
            for (var task = 0; task < size; task++)
                Queue.Enqueue(($"{Calls.Count}_{task}", int.Parse(command[^1], CultureInfo.InvariantCulture) + task));
            MostQueued = Math.Max(MostQueued, Queue.Count);
            return Says(["Welcome to the cluster", Name is null ? $"{Calls.Count}" : $"{Calls.Count};{Name}"]);
        }
    }
}
