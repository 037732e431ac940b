namespace MucWcsp.Backends.LocalSearch;

/// <summary>
/// Looks for a solution that needs cheaper <see cref="Switches"/>: it empties a frequency or lowers the ceiling, and repairs the clients
/// that had to move. When the repair stalls, it turns on the switch that would help the most, and another off in its place.
/// </summary>
internal sealed class SwitchSearch : IEngine
{
    private const string Name = "emptying";

    // A repair has stalled after so many steps without a gain, and the exchanges have strayed after so many without a solution.
    private const int StepsPerExchange = 300;
    private const int ExchangesPerReturn = 20;

    // Relief and harm are rough guesses, so each is scaled at random by up to one more than this.
    private const double Noise = 3;

    // A switch that was just turned stays so for up to this many exchanges.
    private const int Tenure = 3;

    private readonly Switches _switches;
    private readonly IBounds _bounds;
    private readonly Random _random;
    private readonly Breakout _repair;
    private readonly bool[] _isOff;
    private readonly long[] _frozenUntil;
    private int[]? _solution;
    private long _limit = Cost.Forbidden;
    private long _exchanges;
    private int _stepsLeft = StepsPerExchange;
    private int _leastBroken;

    public SwitchSearch(Switches switches, IBounds bounds, int seed)
    {
        (_switches, _bounds, _random) = (switches, bounds, new Random(seed));
        (_isOff, _frozenUntil) = (new bool[switches.Costs.Length], new long[switches.Costs.Length]);
        _repair = new Breakout(switches, bounds.Best ?? new int[switches.Network.Sizes.Length], _random);
        IsExhausted = !MoveBanned();
    }

    public bool IsExhausted { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        context.Switches is { Links.Length: > 0 } switches
            ? new(Name, Role.Improver, seed => new SwitchSearch(switches, context.Part, seed)) { NeedsSolution = false, IsPerThread = true }
            : null;

    public long Run(long ticks)
    {
        var start = _repair.Ticks;
        while (_repair.Ticks - start < ticks && !IsExhausted)
        {
            _bounds.Stop.ThrowIfCancellationRequested();
            if (_repair.Broken == 0)
                Accept();
            else if (--_stepsLeft < 0)
                Exchange();
            else
                _repair.Step();
            if (_repair.Broken < _leastBroken)
                (_leastBroken, _stepsLeft) = (_repair.Broken, StepsPerExchange);
        }

        return _repair.Ticks - start;
    }

    private void Accept()
    {
        int[] assignment = [.. _repair.Values];
        _switches.SetGates(assignment);
        _bounds.Offer(assignment, Name);
        _repair.Ticks += 40L * _switches.Network.Functions.Length;
        _solution = _bounds.Best ?? assignment;
        Return();
    }

    /// <summary>Starts again from the best solution, with only its switches on, and turns one more off.</summary>
    private void Return()
    {
        var isNeeded = new bool[_isOff.Length];
        foreach (var x in _switches.Clients)
        {
            if (_repair.Values[x] != _solution![x])
                _repair.Move(x, _solution[x]);
            foreach (var s in _switches.Needs[_switches.First[x] + _solution[x]])
                isNeeded[s] = true;
        }

        for (var s = 0; s < _isOff.Length; s++)
            Turn(s, isOff: !isNeeded[s]);
        _limit = CostOfOn();
        Array.Clear(_frozenUntil);
        IsExhausted = !TurnOffUntilCheaper() && _isOff.All(isOff => !isOff);
    }

    private void Exchange()
    {
        _solution = _bounds.Best ?? _solution;
        if (_solution is not null && (++_exchanges % ExchangesPerReturn == 0 || _limit == Cost.Forbidden))
        {
            Return();
            return;
        }

        int[] troubled = [.. _repair.InConflict];
        if (_solution is null)
            foreach (
                var x in troubled.SelectMany(x => _switches.Network.Neighbours[x]).Where(x => _switches.First[x + 1] > _switches.First[x])
            )
                if (_random.Next(_switches.Network.Sizes[x]) is var value && _repair.Bans[_switches.First[x] + value] == 0)
                    _repair.Move(x, value);
        var choices = Enumerable.Range(0, _isOff.Length).Where(s => _isOff[s] && _frozenUntil[s] < _exchanges).ToArray();
        if (choices.Length > 0)
        {
            var best = choices.MaxBy(s => (1 + Relief(s, troubled)) * (1 + (Noise * _random.NextDouble())));
            Turn(best, isOff: false);
            _frozenUntil[best] = _exchanges + _random.Next(Tenure);
        }

        TurnOffUntilCheaper();
    }

    /// <summary>False if the clients cannot do without any switch that may be turned.</summary>
    private bool TurnOffUntilCheaper()
    {
        _repair.ResetWeights();
        (_stepsLeft, _leastBroken) = (StepsPerExchange, int.MaxValue);
        while (CostOfOn() >= _limit)
        {
            var (best, least) = (-1, double.PositiveInfinity);
            for (var s = 0; s < _isOff.Length; s++)
                if (
                    !_isOff[s]
                    && (_frozenUntil[s] < _exchanges || _frozenUntil[s] == 0)
                    && Harm(s) * (1 + (Noise * _random.NextDouble())) is var harm
                    && harm < least
                )
                    (best, least) = (s, harm);
            if (best < 0)
                return false;
            Turn(best, isOff: true);
            _frozenUntil[best] = _exchanges + _random.Next(Tenure);
            MoveBanned();
        }

        return true;
    }

    private long CostOfOn() => _switches.Costs.Where((_, s) => !_isOff[s]).Sum();

    /// <summary>How much less the troubled clients would break with a switch on.</summary>
    private double Relief(int s, int[] troubled)
    {
        Turn(s, isOff: false);
        var relief = troubled.Sum(x => (double)ConflictsOf(x, _repair.Values[x]) - ConflictsOf(x, _repair.BestValue(x)));
        Turn(s, isOff: true);
        return relief;
    }

    /// <summary>What the clients of a switch would break elsewhere; infinite if one has nowhere to go.</summary>
    private double Harm(int s)
    {
        Turn(s, isOff: true);
        var harm = 1.0;
        foreach (var x in _switches.Clients)
            if (IsBanned(x))
                harm += _repair.BestValue(x) is var value and >= 0 ? 0.1 + ConflictsOf(x, value) : double.PositiveInfinity;
        Turn(s, isOff: false);
        return harm;
    }

    private int ConflictsOf(int x, int value) => _repair.Conflicts[_switches.First[x] + value];

    private bool IsBanned(int x) => _repair.Bans[_switches.First[x] + _repair.Values[x]] > 0;

    private bool MoveBanned()
    {
        foreach (var x in _switches.Clients.Where(IsBanned))
        {
            if (_repair.BestValue(x) is not (var value and >= 0))
                return false;
            _repair.Move(x, value);
        }

        return true;
    }

    private void Turn(int s, bool isOff)
    {
        if (_isOff[s] == isOff)
            return;
        _isOff[s] = isOff;
        foreach (var value in _switches.Users[s])
            _repair.Bans[value] += isOff ? 1 : -1;
        _repair.Ticks += 2 * _switches.Users[s].Length;
    }
}
