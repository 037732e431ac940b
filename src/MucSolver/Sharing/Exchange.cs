using System.Globalization;
using MucWcsp.Checkpoints;

namespace MucWcsp.Sharing;

/// <summary>
/// The folder through which one submitter and its tasks talk. Each run has a new one, so that no message of an earlier run is ever heard.
/// A file that is lost, late, doubled or damaged costs time and nothing else.
/// </summary>
internal sealed class Exchange(string folder)
{
    private const string Prefix = "run-";

    private readonly string _claim = Path.Combine(folder, "taken", Path.GetRandomFileName());
    private readonly Stack<long> _listed = [];

    public string Folder => folder;

    private string Orders => Path.Combine(folder, "open");

    private string Reports => Path.Combine(folder, "reports");

    private string NewsFile => Path.Combine(folder, "news");

    public static Exchange Create(string parent)
    {
        foreach (var earlier in Directory.CreateDirectory(parent).GetDirectories(Prefix + "*"))
            new Exchange(earlier.FullName).Remove();
        var exchange = new Exchange(Path.GetFullPath(Path.Combine(parent, Prefix + Guid.NewGuid().ToString("N"))));
        foreach (var inner in (string[])[exchange.Orders, exchange.Reports, Path.GetDirectoryName(exchange._claim)!])
            Directory.CreateDirectory(inner);
        return exchange;
    }

    public void Remove()
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (IOException)
        {
            // A task is still writing there. The next run tries again.
        }
    }

    public void Post(Order order) => Write(PathOf(order.Id), order.Write);

    public void Post(Report report) => Write(Path.Combine(Reports, Guid.NewGuid().ToString("N")), report.Write);

    public void Post(News news) => Write(NewsFile, news.Write);

    public void Withdraw(long order) => File.Delete(PathOf(order));

    /// <summary>The orders that no task has taken.</summary>
    public HashSet<long> Waiting() =>
        [
            .. Directory
                .EnumerateFiles(Orders)
                .Select(path => long.TryParse(Path.GetFileName(path), CultureInfo.InvariantCulture, out var id) ? id : -1)
                .Where(id => id >= 0),
        ];

    /// <summary>
    /// A rename succeeds for one task only. Each goes through the orders in its own sequence, so that they seldom collide.
    /// </summary>
    public Order? Take()
    {
        if (_listed.Count == 0)
            foreach (var id in Waiting().Shuffle())
                _listed.Push(id);
        while (_listed.TryPop(out var id))
        {
            try
            {
                File.Move(PathOf(id), _claim, overwrite: true);
            }
            catch (FileNotFoundException)
            {
                continue;
            }

            if (SealedFile.Read(_claim, Order.Read) is { } order)
                return order;
        }

        return null;
    }

    /// <summary>Null if there is none just now. On NFS, reading a file that is being replaced can fail.</summary>
    public News? ReadNews()
    {
        try
        {
            return SealedFile.Read(NewsFile, News.Read);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public IEnumerable<Report> TakeReports()
    {
        foreach (var path in Directory.GetFiles(Reports).Where(path => !Path.GetFileName(path).StartsWith('.')))
        {
            if (SealedFile.Read(path, Report.Read) is { } report)
                yield return report;
            File.Delete(path);
        }
    }

    /// <summary>Not an <see cref="AtomicFile"/>, which would open the old file for writing while tasks are reading it.</summary>
    private static void Write(string path, Action<BinaryWriter> write)
    {
        var temporary = Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}");
        using (var stream = File.Create(temporary))
            SealedFile.Write(stream, write);
        File.Move(temporary, path, overwrite: true);
    }

    private string PathOf(long order) => Path.Combine(Orders, order.ToString(CultureInfo.InvariantCulture));
}
