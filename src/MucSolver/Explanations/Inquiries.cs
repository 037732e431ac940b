using System.Diagnostics;
using MucWcsp.Backends;
using MucWcsp.Mucs;

namespace MucWcsp.Explanations;

/// <summary>Shares a time among inquiries, in rounds of growing turns, so that a hard one cannot keep the easy ones waiting.</summary>
internal sealed class Inquiries(TimeSpan? limit, int seed, CancellationToken stop)
{
    /// <summary>The first round may take this share of the time.</summary>
    private const double FirstShare = 0.25;

    private const int Growth = 4;

    /// <summary>A timer is no finer than this.</summary>
    private static readonly TimeSpan ShortestTurn = TimeSpan.FromMilliseconds(20);

    /// <summary>A timer cannot wait much longer than this.</summary>
    private static readonly TimeSpan LongestTurn = TimeSpan.FromDays(20);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    private TimeSpan Left => stop.IsCancellationRequested ? TimeSpan.Zero : limit - _clock.Elapsed ?? LongestTurn;

    public void Pursue(List<Inquiry> inquiries)
    {
        var turn = limit * FirstShare / Math.Max(1, inquiries.Count) ?? LongestTurn;
        for (; Left > TimeSpan.Zero && inquiries.Exists(inquiry => !inquiry.IsSettled); turn *= Growth)
        {
            turn = TimeSpan.FromTicks(Math.Clamp(turn.Ticks, ShortestTurn.Ticks, LongestTurn.Ticks));
            var waiting = new Queue<Inquiry>(inquiries.Where(inquiry => !inquiry.IsSettled).OrderBy(inquiry => inquiry.HasReason));
            while (waiting.Count > 0 && Left > TimeSpan.Zero)
                TakeTurns(waiting, turn);
        }
    }

    /// <summary>One oracle serves the next inquiries on the same network, until one of them is cut off.</summary>
    private void TakeTurns(Queue<Inquiry> waiting, TimeSpan turn)
    {
        var network = waiting.Peek().Network;
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var context = new Incumbent(network, Valuation.Sum, network.UpperBound, null, (_, _) => { }, timer.Token);
        var oracle = new CapOracle(network, context, seed);
        try
        {
            while (!timer.IsCancellationRequested && waiting.TryPeek(out var next) && next.Network == network)
            {
                if (Left is not { Ticks: > 0 } left)
                    return;
                timer.CancelAfter(left < turn ? left : turn);
                waiting.Dequeue().Pursue(oracle, timer.Token);
            }
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested)
        {
            // The inquiry has another turn in the next round.
        }
    }
}
