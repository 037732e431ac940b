using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Simulated annealing on any network, with or without a solution to start from. A move changes one variable, and may push aside one that
/// forbids it. Runs vary in heat and length, and the end of each is crossed with the best solution, which keeps what either does better.
/// A run that ends at the cost it began with is caught in a valley, so as much time again goes to quenches: descents from random values.
/// </summary>
internal sealed class Annealing : IEngine
{
    private const string Name = "annealing";

    // Enough steps from hot to cold that even the shortest run cools smoothly.
    private const int Stages = 32;
    private const int FewestSweepsPerStage = 2;
    private const int MostDescents = 20;
    private const int FailuresPerRival = 5;

    // The temperatures, as shares of the median and of a small rise among each variable's best moves at a local minimum.
    private const double Hot = 0.6;
    private const double Cold = 0.15;
    private const int SmallRank = 10;

    private readonly TableNetwork _network;
    private readonly IBounds _bounds;
    private readonly Random _random;
    private readonly ValueScores _scores;
    private readonly Loads _loads;
    private readonly Metropolis _chance = new(bits: 10);
    private readonly long _ticksOfLoads;
    private (double Hot, double Cold) _range;
    private long _sweepsPerStage = 1;
    private uint _runs;
    private bool _pushesAside;
    private int _stage = Stages;
    private int _sweep;
    private long _reported;
    private (int[] Values, long Cost) _start = ([], -1);
    private Rival? _rival;
    private long _startedAt;
    private long _quenchesUntil;

    public Annealing(TableNetwork network, IBounds bounds, int seed)
    {
        (_network, _bounds, _random, _scores, _loads) = (network, bounds, new Random(seed), new ValueScores(network), new Loads(network));
        _ticksOfLoads = _loads.TicksPerChange;
        Restart(bounds.Best ?? new int[network.Sizes.Length]);
    }

    public bool IsExhausted => false;

    public long Confirmations { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        context.Network.Functions.Length == 0
        || context.Conflicts is not null
        || context.Switches is not null
            ? null
            : new(Name, Role.Improver, seed => new Annealing(context.Network, context.Part, seed))
            {
                NeedsSolution = false,
                SetUp = context.CompilingTicks,
            };

    public long Run(long ticks)
    {
        while (_scores.Ticks - _reported < ticks)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (_stage < Stages)
            {
                Sweep((float)(_range.Hot * Math.Pow(_range.Cold / _range.Hot, _stage / (Stages - 1.0))));
            }
            else
            {
                if (_scores.Ticks < _quenchesUntil)
                    Quench();
                else
                    Finish();
                if (_scores.Ticks < _quenchesUntil)
                    continue;
                Begin();
            }

            if (++_sweep >= _sweepsPerStage)
                (_stage, _sweep) = (_stage + 1, 0);
        }

        var used = _scores.Ticks - _reported;
        _reported = _scores.Ticks;
        return used;
    }

    private void Finish()
    {
        for (var descent = 0; descent < MostDescents && (Descend() || _loads.Overloaded > 0); descent++)
            _loads.Review();
        var cost = _network.Evaluate(_scores.Values);
        Confirmations += _bounds.Best is not null && cost == _bounds.Cost ? 1 : 0;
        OfferCrossed(_scores.Values);
        FeedRival(cost);
        if (cost == _start.Cost && cost < _network.Top)
            _quenchesUntil = _scores.Ticks + (_scores.Ticks - _startedAt);
        _start = ([.. _scores.Values], cost);
    }

    private void OfferCrossed(int[] values) => _bounds.Offer(_bounds.Best is { } best ? Cross(best, values) : values, Name);

    /// <summary>
    /// One run seldom beats the best solution on a large cluster, because it has flaws of its own there. A rival that gathers the good
    /// parts of many runs loses those flaws.
    /// </summary>
    private void FeedRival(long costOfRun)
    {
        var values = _rival is null ? [.. _scores.Values] : Cross(_rival.Values, _scores.Values);
        var cost = _network.Evaluate(values);
        var hasGained = _rival is null || cost < _rival.Cost;
        if (hasGained && cost < costOfRun)
            OfferCrossed(values);
        var failures = hasGained ? 0 : _rival!.Failures + 1;
        _rival = failures < FailuresPerRival && cost != _bounds.Cost ? new(values, cost, failures) : null;
    }

    private int[] Cross(int[] first, int[] second)
    {
        _scores.Ticks += 60L * _network.Functions.Length;
        return Crossover.Of(_network, first, second);
    }

    private void Quench()
    {
        for (var x = 0; x < _network.Sizes.Length; x++)
            Move(x, _random.Next(_network.Sizes[x]));
        var descents = 0;
        while (descents++ < MostDescents && Descend())
            _bounds.Stop.ThrowIfCancellationRequested();
        _scores.Ticks += 20L * _network.Functions.Length;
        if (_network.Evaluate(_scores.Values) is var cost && cost >= _start.Cost)
            return;
        _start = ([.. _scores.Values], cost);
        _bounds.Offer(_start.Values, Name);
    }

    private void Begin()
    {
        _startedAt = _scores.Ticks;
        Restart(_start.Values);

        // Pushing aside halves the speed and is of no use where most moves have several blockers, so every other run goes without.
        _pushesAside = _scores.HasBlockers && !_pushesAside;
        double[] rises = [.. Enumerable.Range(0, _network.Sizes.Length).Select(LeastRise).Where(double.IsFinite).DefaultIfEmpty(1).Order()];
        _range = (Hot * Math.Pow(2, (2 * _random.NextDouble()) - 1) * rises[rises.Length / 2], Cold * rises[rises.Length / SmallRank]);
        (_stage, _sweep, _sweepsPerStage) = (0, 0, FewestSweepsPerStage * Luby.At(++_runs));
    }

    private void Restart(int[] values)
    {
        _scores.Reset(values);
        _loads.Reset(values);
    }

    /// <summary>Rises below a half are ties that rounding has blurred.</summary>
    private double LeastRise(int x)
    {
        var least = double.PositiveInfinity;
        for (var a = 0; a < _network.Sizes[x]; a++)
            if (a != _scores.Values[x] && Math.Min(Change(x, a), ChangeAside(x, a, out _, out _)) is var rise and > 0.5)
                least = Math.Min(least, rise);
        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Change(int x, int a) =>
        _scores.Scores[_scores.First[x] + a] - _scores.Scores[_scores.First[x] + _scores.Values[x]]
        + (_network.Linears.Length == 0 ? 0 : _loads.PriceOf(x, _scores.Values[x], a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int x, int a)
    {
        if (_network.Linears.Length > 0)
            _loads.Move(x, _scores.Values[x], a);
        _scores.Ticks += 2 * _ticksOfLoads;
        _scores.Move(x, a);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ChangeAside(int x, int a, out int y, out int b)
    {
        (y, b, var change) = _pushesAside ? _scores.Aside(x, a) : (-1, 0, 0);
        if (y < 0)
            return double.PositiveInfinity;
        return Change(x, a) + change + (_network.Linears.Length == 0 ? 0 : _loads.PriceOf(y, _scores.Values[y], b));
    }

    private void MoveBoth(int x, int a, int y, int b)
    {
        Move(x, a);
        Move(y, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Descend()
    {
        var hasMoved = false;
        for (var x = 0; x < _network.Sizes.Length; x++)
        {
            var (best, least) = (-1, 0.0);
            for (var a = 0; a < _network.Sizes[x]; a++)
                if (Change(x, a) is var change && change < least)
                    (best, least) = (a, change);
            _scores.Ticks += (3 + _ticksOfLoads) * _network.Sizes[x];
            if (best >= 0)
                Move(x, best);
            hasMoved |= best >= 0;
        }

        return hasMoved;
    }

    /// <summary>Each variable tries a few of its other values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(float temperature)
    {
        var (chance, sizes, tries) = (_chance, _network.Sizes, 0L);
        chance.Reseed(_random);
        for (var x = 0; x < sizes.Length; x++)
        {
            for (var left = sizes[x] / 2; left > 0; left--, tries++)
            {
                var a = chance.Draw(sizes[x] - 1);
                a += a >= _scores.Values[x] ? 1 : 0;
                if (Change(x, a) < temperature * chance.Loss)
                    Move(x, a);
                else if (ChangeAside(x, a, out var y, out var b) < temperature * chance.Loss)
                    MoveBoth(x, a, y, b);
            }
        }

        _scores.Ticks += 50 + (tries * (5 + _ticksOfLoads));
        _loads.Review();
    }

    private sealed record Rival(int[] Values, long Cost, int Failures);
}
