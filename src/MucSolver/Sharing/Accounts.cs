using System.Diagnostics;
using Microsoft.Extensions.Logging;
using MucWcsp.Backends;

namespace MucWcsp.Sharing;

/// <summary>
/// Keeps the exchange in step with the ledgers. A subproblem whose report is overdue is offered again, whatever became of its task, and of
/// two reports the first counts.
/// </summary>
internal sealed partial class Accounts(Exchange exchange, Dictionary<int, Ledger> ledgers, Timing timing, ILogger? logger)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<long, TimeSpan> _lastSeenWaiting = [];
    private News _news = new(0, false, []);
    private TimeSpan _published;
    private TimeSpan _lastPlenty;

    public (int Closed, int All) Progress { get; private set; }

    public int Returns { get; private set; }

    /// <summary>Whether any task holds a subproblem.</summary>
    public bool AwaitsReports { get; private set; }

    public void Update()
    {
        foreach (var report in exchange.TakeReports())
            Enter(report);
        foreach (var ledger in ledgers.Values)
            ledger.Balance();
        var (closed, open) = (ledgers.Values.Sum(ledger => ledger.Closed), ledgers.Values.Sum(ledger => ledger.Open.Count));
        Progress = (closed, closed + open);
        var waiting = Offer();
        AwaitsReports = waiting < open;
        Publish(isStarving: waiting == 0);
    }

    [LoggerMessage(Level = LogLevel.Debug, Message = "subproblem {Id} ran for {Milliseconds} ms, and left {Pieces}")]
    private static partial void LogReturn(ILogger logger, long id, long milliseconds, List<long> pieces);

    [LoggerMessage(Level = LogLevel.Debug, Message = "subproblem {Id} is overdue, and is offered again")]
    private static partial void LogOverdue(ILogger logger, long id);

    private void Enter(Report report)
    {
        var ledger = ledgers[report.Part];
        ledger.Part.Statistics.Add(Counter.Nodes, report.Nodes);
        ledger.Part.Statistics.Add(Counter.Backtracks, report.Backtracks);
        if (ledger.Enter(report) is not { } pieces)
            return;
        Returns++;
        _lastSeenWaiting.Remove(report.Id);
        if (logger is not null)
            LogReturn(logger, report.Id, report.Milliseconds, pieces);
    }

    /// <summary>Posts the new and the overdue subproblems, and withdraws the closed ones. Returns how many wait for a task.</summary>
    private int Offer()
    {
        var (listed, now, waiting) = (exchange.Waiting(), _clock.Elapsed, 0);

        // Tasks that have heard that others starve report early.
        bool IsOverdue(TimeSpan taken) =>
            now - timing.Patience > taken + timing.Turn || (now - timing.Patience > taken && now - timing.Patience > _lastPlenty);
        foreach (var ledger in ledgers.Values)
        {
            foreach (var id in ledger.Open)
            {
                if (!listed.Remove(id))
                {
                    var wasPosted = _lastSeenWaiting.TryGetValue(id, out var taken);
                    if (wasPosted && !IsOverdue(taken))
                        continue;
                    if (wasPosted && logger is not null)
                        LogOverdue(logger, id);
                    exchange.Post(ledger.OrderOf(id));
                }

                (_lastSeenWaiting[id], waiting) = (now, waiting + 1);
            }
        }

        foreach (var closed in listed)
            exchange.Withdraw(closed);
        _lastPlenty = waiting > 0 ? now : _lastPlenty;
        return waiting;
    }

    private void Publish(bool isStarving)
    {
        var solutions = ledgers.ToDictionary(ledger => ledger.Key, ledger => ledger.Value.Part.Best);
        if (isStarving == _news.IsStarving && solutions.SequenceEqual(_news.Solutions) && _clock.Elapsed - _published < timing.Heartbeat)
            return;
        (_news, _published) = (new(_news.Edition + 1, isStarving, solutions), _clock.Elapsed);
        exchange.Post(_news);
    }
}
