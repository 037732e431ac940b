using System.Diagnostics;
using MucWcsp.Backends;
using MucWcsp.Solving;
using MucWcsp.Tables;

namespace MucWcsp.Sharing;

/// <summary>Takes subproblems from the exchange, one at a time, until it is stopped or the submitter has gone.</summary>
internal sealed class SharedTask(string folder, Timing timing) : SharedSolve
{
    private readonly Exchange _exchange = new(folder);
    private readonly Dictionary<int, SubproblemSearch> _searches = [];
    private readonly Stopwatch _sinceNews = Stopwatch.StartNew();
    private readonly Stopwatch _sinceLook = Stopwatch.StartNew();
    private News _news = new(0, false, []);
    private long _postedCost;

    public override void Run(Incumbent incumbent, SolverOptions options)
    {
        using var split = new SplitNetwork(incumbent, Preparation.Reduce | Preparation.Split, startGreedily: false);
        try
        {
            for (Listen(); _sinceNews.Elapsed < timing.Silence && !incumbent.Stop.IsCancellationRequested; Listen())
            {
                if (_exchange.Take() is { } order)
                    Solve(order, split.Parts, incumbent, options);
                else
                    incumbent.Stop.WaitHandle.WaitOne(timing.Pace);
            }
        }
        catch (DirectoryNotFoundException)
        {
            // The submitter has ended, or another has taken its place.
        }
    }

    private void Listen()
    {
        _sinceLook.Restart();
        if (_exchange.ReadNews() is not { } news || news.Edition == _news.Edition)
            return;
        _news = news;
        _sinceNews.Restart();
    }

    private void Solve(Order order, List<Subproblem> parts, Incumbent incumbent, SolverOptions options)
    {
        var part = parts.ElementAtOrDefault(order.Part);
        if (part is null || (!_searches.ContainsKey(order.Part) && Digest.Of(part.Network) != order.Digest))
            throw new IOException("this task has another network than its submitter: the file or the build has changed");
        var (clock, statistics) = (Stopwatch.StartNew(), incumbent.Statistics);
        var (nodes, backtracks, left) = (statistics[Counter.Nodes], statistics[Counter.Backtracks], order.Nodes);
        bool IsOver()
        {
            if (_sinceLook.Elapsed >= timing.Pace)
                PassSolutions(part, order.Part);
            return clock.Elapsed >= timing.Turn || (_news.IsStarving && clock.Elapsed >= timing.ShortTurn);
        }

        try
        {
            Adopt(part, order.Part);
            _postedCost = part.Cost;
            part.Run(() =>
            {
                if (!_searches.TryGetValue(order.Part, out var search))
                    _searches[order.Part] = search = new(part, order.CostMoves, options);
                clock.Restart();
                left = search.Run(order.Nodes, incumbent, timing.SliceTicks, IsOver);
            });
        }
        finally
        {
            // The solution is read after the nodes, so that it is as good as any that has cut some off.
            (nodes, backtracks) = (statistics[Counter.Nodes] - nodes, statistics[Counter.Backtracks] - backtracks);
            _exchange.Post(new Report(order.Id, order.Part, part.Solution.Assignment, left, clock.ElapsedMilliseconds, nodes, backtracks));
        }
    }

    private void Adopt(Subproblem part, int number)
    {
        if (_news.Solutions.GetValueOrDefault(number) is { } solution)
            part.Offer(solution, "tasks");
    }

    private void PassSolutions(Subproblem part, int number)
    {
        Listen();
        Adopt(part, number);
        var (solution, cost) = part.Solution;
        if (cost < _postedCost && !solution.AsSpan().SequenceEqual(_news.Solutions.GetValueOrDefault(number)))
            _exchange.Post(new Report(Report.OnlySolution, number, solution, [], 0, 0, 0));
        _postedCost = cost;
    }
}
