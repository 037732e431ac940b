using System.Text.Json;
using System.Text.Json.Serialization;

namespace MucWcsp.Cli.Comparison;

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RunResult))]
[JsonSerializable(typeof(Job[]))]
internal sealed partial class StoredJson : JsonSerializerContext;

/// <summary>The finished runs of a comparison folder, a file each.</summary>
internal sealed class RunStore(string folder)
{
    public string Folder { get; } = Path.GetFullPath(folder);

    private string Runs => Path.Combine(Folder, "runs");

    public void Save(Job job, RunResult result)
    {
        Directory.CreateDirectory(Runs);
        AtomicFile.Write(PathOf(job), stream =>
            JsonSerializer.Serialize(stream, result with { Settings = job.Settings }, StoredJson.Default.RunResult)
        );
    }

    public bool Has(Job job) => File.Exists(PathOf(job));

    /// <summary>The saved runs' files. Listing the folder makes NFS look at it anew, where asking for one file may not.</summary>
    public HashSet<string> FileNames() => [.. Directory.CreateDirectory(Runs).EnumerateFiles().Select(file => file.Name)];

    public void Forget(Job job) => File.Delete(PathOf(job));

    /// <summary>Null when the run is missing or its file is damaged; it is then simply run again.</summary>
    public RunResult? Load(Job job)
    {
        if (!Has(job))
            return null;
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(PathOf(job)));
            if (json.RootElement.GetProperty("formatVersion").GetInt32() is var version and not RunResult.CurrentVersion)
                throw new InputException(PathOf(job), 0, $"its format version {version} needs a newer release");
            return json.Deserialize(StoredJson.Default.RunResult) is { } result && result.Settings == job.Settings ? result : null;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private string PathOf(Job job) => Path.Combine(Runs, job.Settings.FileName());
}
