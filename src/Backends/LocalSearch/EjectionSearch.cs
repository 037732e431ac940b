using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Annealing with ejection moves: a variable takes a value, and those that then break a hard constraint move to their
/// best free value. The search so stays among solutions. A table of scores, which prices each ejection at the
/// victim's escape, rejects most moves at a glance. A linear constraint may be overloaded, at a price that follows how often it is.
/// </summary>
internal sealed class EjectionSearch : IEngine
{
    private const string Name = "ejection";

    // For each class of weights, so many stages between these shares of the weight; and the most sweeps that a stage grows to.
    private const int Stages = 12;
    private const double Hot = 0.18;
    private const double Cold = 0.08;
    private const int LongestStage = 4000;

    // Solutions are offered, and a stop is seen, between batches of a few milliseconds.
    private const int MovesPerBatch = 100_000;

    private readonly ConflictGraph _graph;
    private readonly IBounds _bounds;
    private readonly Random _random;
    private readonly Score[] _scores;
    private readonly int[] _current;
    private readonly int[] _matches;
    private readonly int[] _openSums;
    private readonly int[] _best;

    // For each conflict, the two values that are cheapest to eject.
    private readonly (int First, int Second)[] _victims;
    private readonly double[] _temperatures;
    private readonly Metropolis _chance = new(bits: 12);
    private readonly Loads _loads;
    private readonly int _ticksOfLoads;
    private long _cost;
    private long _bestCost = Cost.Forbidden;
    private long _ticks;
    private bool _isRefining;
    private int _stage;
    private int _metBestAt;
    private int _sweepsPerStage = 2;
    private long _movesLeft;

    public EjectionSearch(ConflictGraph graph, IBounds bounds, int seed)
    {
        (_graph, _bounds, _random) = (graph, bounds, new Random(seed));
        _scores = Array.ConvertAll(graph.Unary, cost => new Score { Soft = cost });
        (_current, _best) = (new int[graph.First.Length - 1], new int[graph.First.Length - 1]);
        _matches = new int[graph.Conflicts.Length];
        _openSums = Array.ConvertAll(graph.Conflicts, conflict => conflict.Values.Aggregate((a, b) => a ^ b));
        _victims = Array.ConvertAll(graph.Conflicts, conflict =>
        {
            var first = CheapestBut(conflict.Values, -1);
            return (first, CheapestBut(conflict.Values, first));
        });
        (_temperatures, _loads) = (Temperatures(graph), new Loads(graph.Network));
        foreach (var (x, a) in bounds.Best!.Index())
            Take(_current[x] = graph.First[x] + a);
        _loads.Reset(bounds.Best!);
        _ticksOfLoads = 2 * _loads.TicksPerChange;
    }

    public bool IsExhausted => false;

    public long Confirmations { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        context.Conflicts is { } graph
            ? new(Name, Role.Improver, seed => new EjectionSearch(graph, context.Part, seed)) { IsPerThread = true }
            : null;

    public long Run(long ticks)
    {
        var start = _ticks;
        while (_ticks - start < ticks)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (_movesLeft <= 0)
                NextStage();
            var before = _bestCost;
            Anneal(_temperatures[_stage], (int)Math.Min(_movesLeft, MovesPerBatch));
            _movesLeft -= MovesPerBatch;
            if (_bestCost < before)
                _bounds.Offer([.. _best.Select((value, x) => value - _graph.First[x])], Name);
        }

        return _ticks - start;
    }

    /// <summary>A falling range for each class of weights. Between far-apart classes nothing moves, so no time is spent there.</summary>
    private static double[] Temperatures(ConflictGraph graph)
    {
        var weights = graph
            .Prices.Concat(graph.Conflicts.Select(c => c.Cost))
            .Where(w => w is > 0 and < Cost.Forbidden)
            .DefaultIfEmpty(1)
            .Distinct()
            .Order()
            .ToArray();
        List<double> temperatures = [];
        for (var t = Hot * weights[^1]; t >= Cold * weights[0]; t *= Math.Pow(Cold / Hot, 1.0 / Stages))
            if (Array.Exists(weights, w => t <= Hot * w && t >= Cold * w))
                temperatures.Add(t);
        return [.. temperatures];
    }

    private void NextStage()
    {
        if (++_stage == _temperatures.Length)
        {
            Confirmations += !_isRefining && _metBestAt > Stages / 2 && _bestCost == _bounds.Cost ? 1 : 0;
            _metBestAt = 0;

            // Every other run refines the best solution, which may be another engine's, at the temperatures of the lighter weights.
            _isRefining = !_isRefining;
            _stage = _isRefining
                ? _random.Next(_temperatures.Length / 2, Math.Max(_temperatures.Length / 2, _temperatures.Length - (Stages / 2)))
                : 0;
            _sweepsPerStage = Math.Min(LongestStage, _sweepsPerStage + (_isRefining ? 0 : _sweepsPerStage / 2));
            foreach (var (x, a) in (_isRefining ? _bounds.Best! : []).Index())
                Move(_graph.First[x] + a);
        }

        _movesLeft = (long)_sweepsPerStage * _scores.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Anneal(double temperature, int moves)
    {
        var chance = _chance;
        chance.Reseed(_random);
        var hasResources = _graph.Network.Linears.Length > 0;
        _ticks += 9 * moves;
        while (moves-- > 0)
        {
            var value = chance.Draw(_scores.Length);
            var held = _current[_graph.VariableOf[value]];
            var change = _scores[value].Soft + _scores[value].Ejections - _scores[held].Soft;
            var allowed = temperature * chance.Loss;
            if (hasResources)
            {
                if ((moves & (Loads.MovesPerReview - 1)) == 0)
                    _loads.Review();
                if (change > allowed && _loads.Overloaded == 0)
                    continue;
                allowed -= PriceOf(value, held);
            }

            if (change > allowed || value == held)
                continue;
            Move(value);
            if (_scores[value].Blockers > 0 && !Eject(value))
                Move(held);
            if (_cost > _bestCost || _loads.Overloaded > 0)
                continue;
            _metBestAt = _stage;
            if (_cost == _bestCost)
                continue;
            _bestCost = _cost;
            _current.CopyTo(_best, 0);
            _ticks += _best.Length / 8;
        }
    }

    /// <summary>What a move adds in overload, with the victims taken to free what they use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PriceOf(int value, int held)
    {
        var x = _graph.VariableOf[value];
        _ticks += 4 + (8 * _graph.Network.ResourceUses[x].Length);
        return _loads.PriceOf(x, held - _graph.First[x], value - _graph.First[x], _scores[value].Freed);
    }

    /// <summary>Clears the forbidden conflicts of a value just taken. False if some victim has no free value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eject(int value)
    {
        foreach (var c in _graph.ConflictsOf[value])
        {
            var (values, cost) = _graph.Conflicts[c];
            if (_matches[c] < values.Length || cost != Cost.Forbidden)
                continue;
            var x = _graph.VariableOf[Victim(c, value)];
            var refuge = -1;
            for (var other = _graph.First[x]; other < _graph.First[x + 1]; other++)
                if (_scores[other].Blockers == 0 && (refuge < 0 || _scores[other].Soft < _scores[refuge].Soft))
                    refuge = other;
            if (refuge < 0)
                return false;
            Move(refuge);
            if (_scores[value].Blockers == 0)
                break;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Victim(int c, int spared) => _victims[c].First == spared ? _victims[c].Second : _victims[c].First;

    private int CheapestBut(int[] values, int spared)
    {
        var victim = -1;
        foreach (var value in values)
            if (value != spared && (victim < 0 || _graph.Prices[value] < _graph.Prices[victim]))
                victim = value;
        return victim;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int value)
    {
        ref var held = ref _current[_graph.VariableOf[value]];
        _cost -= _scores[held].Soft;
        Update(held, -1);
        _ticks += _ticksOfLoads;
        if (_graph.VariableOf[value] is var x && _graph.Network.Linears.Length > 0)
            _loads.Move(x, held - _graph.First[x], value - _graph.First[x]);
        Take(held = value);
    }

    private void Take(int value)
    {
        _cost += _scores[value].Soft;
        Update(value, 1);
    }

    /// <summary>A conflict weighs on a value when all its other values are taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int value, int sign)
    {
        _ticks += 30 + (10 * _graph.ConflictsOf[value].Length);
        foreach (var c in _graph.ConflictsOf[value])
        {
            var (values, cost) = _graph.Conflicts[c];

            // The exclusive or of the values not taken names the last of them.
            var (matches, open) = sign > 0 ? (++_matches[c], _openSums[c] ^= value) : (_matches[c]--, (_openSums[c] ^= value) ^ value);
            if (matches == values.Length - 1)
            {
                Weigh(open, c, cost, sign);
            }
            else if (matches == values.Length)
            {
                // The charge above covers a short conflict.
                _ticks += values.Length > 3 ? 4 * values.Length : 0;
                foreach (var other in values)
                    if (other != value)
                        Weigh(other, c, cost, sign);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Weigh(int value, int c, long cost, int sign)
    {
        ref var score = ref _scores[value];
        if (cost != Cost.Forbidden)
        {
            score.Soft += sign * cost;
            return;
        }

        var victim = Victim(c, value);
        score.Blockers += sign;
        score.Ejections += sign * _graph.Prices[victim];
        score.Freed += sign * _graph.Frees[victim];
    }

    /// <summary>What a value would cost next to the others' current values.</summary>
    private struct Score
    {
        public long Soft;
        public long Ejections;
        public int Blockers;

        /// <summary>What its victims use of the first resource.</summary>
        public float Freed;
    }
}
