using MucWcsp.Layering;

namespace MucWcsp.Mucs;

/// <summary>
/// GMR's second thoughts. The paper relaxes each MUC once and for all, though a relaxation that a later MUC forces may cure the earlier one
/// too. So a relaxed constraint is brought down again, and the layers around it are admitted afresh, roughly the costliest first: of each
/// MUC, the last to come is relaxed. Variables further off are pinned to the witness. A small loss is accepted, to get past ties.
/// </summary>
internal sealed class Exchanges(FrontOracle oracle, int seed)
{
    // How many variables an exchange leaves unpinned: more would see further, but make each call dear.
    private const int FewestFree = 6;
    private const int MostFree = 18;

    // Chance multiplies a step's cost by up to e to this power, so that several light steps can win against a heavy one.
    private const double MostSpread = 4;

    // The loss that an exchange may make, on average, as a share of the cost that it set out to save.
    private const double Heat = 0.3;

    // They end when so many for each relaxed constraint have gained nothing, or when they have had their ticks.
    private const int IdlePerRelaxation = 20;
    private const int TimesTheGreedy = 3;
    private const long MostTicks = 2_500_000_000;

    // An exchange also copies and evaluates whole assignments.
    private const long TicksPerConstraint = 100;

    private readonly LayeredNetwork _network = oracle.Network;
    private readonly Random _random = new(seed);
    private readonly int[] _front = new int[oracle.Network.Layers.Length];

    public void Run()
    {
        var (bounds, until) = (oracle.Bounds, oracle.Ticks + Math.Min(MostTicks, TimesTheGreedy * oracle.Ticks));
        if (bounds.Best is null)
            return;
        oracle.Witness = bounds.Best;
        int[] relaxed = [.. _network.Constraints.Where(w => Paid(w) > 0)];
        for (var idle = 0; idle < IdlePerRelaxation * relaxed.Length && oracle.Ticks < until; idle++)
        {
            // Of two, the one that costs more.
            var (best, w) = (bounds.Cost, _random.GetItems(relaxed, 2).MaxBy(Paid));
            var around = Exchange(w);
            relaxed = [.. relaxed.Union(around).Where(v => Paid(v) > 0)];
            (idle, until) = (bounds.Cost < best ? 0 : idle, until - (_front.Length * TicksPerConstraint));
        }
    }

    private long Paid(int w) => _network.Rise(w, 0, oracle.WitnessLayer(w));

    /// <summary>Returns the constraints that it may have changed.</summary>
    private int[] Exchange(int w)
    {
        var (network, witness, free) = (_network.Network, oracle.Witness, Around(w));
        int[] constraints = [.. free.SelectMany(x => network.FunctionsOn[x]).Distinct()];
        var before = Cost.Sum(constraints.Select(Paid));
        var loss = long.CreateSaturating(-Math.Log(1 - _random.NextDouble()) * Heat * Paid(w));
        var reached = constraints.SelectMany(v => network.Functions[v].Variables);
        oracle.Pin(reached.Concat(network.Linears.SelectMany(linear => linear.Variables)).Distinct().Except(free));
        if (!Readmit(w, constraints, Cost.Add(before, loss)))
            oracle.Witness = witness;
        else if (Cost.Sum(constraints.Select(Paid)) < before)
            oracle.Bounds.Offer(oracle.Witness, oracle.Engine);
        oracle.Pin([]);
        return constraints;
    }

    /// <summary>
    /// Brings <paramref name="w"/> down past its costliest step, and then the others from their top layers. False as soon as the
    /// relaxations pass the budget.
    /// </summary>
    private bool Readmit(int w, int[] constraints, long budget)
    {
        bool Holds() => oracle.SolveAround(_network.ToCnAtMost(constraints, v => _front[v])).Solution is not null;
        var held = Enumerable.Range(0, oracle.WitnessLayer(w)).MaxBy(layer => _network.Rise(w, layer, layer + 1));
        foreach (var v in constraints)
            _front[v] = v == w ? held : _network.Layers[v].Last;
        if (!Holds())
            return false;

        var spread = MostSpread * _random.NextDouble();
        var steps = constraints.SelectMany(v => Enumerable.Range(0, _front[v]).Select(layer => new Level(v, layer)));
        Dictionary<int, int> floors = [];
        foreach (var (v, layer) in steps.OrderByDescending(step => Weight(step, spread)))
        {
            var (floor, from) = (floors.GetValueOrDefault(v), _front[v]);
            if (layer < floor || layer >= from || oracle.WitnessLayer(v) <= (_front[v] = layer) || Holds())
                continue;
            (_front[v], floors[v]) = (from, layer + 1);
            if ((budget -= _network.Rise(v, floor, layer + 1)) < 0)
                return false;
        }

        return true;
    }

    private double Weight(Level step, double spread) =>
        _network.Rise(step.Constraint, step.Layer, step.Layer + 1) * Math.Exp(spread * _random.NextDouble());

    /// <summary>A constraint's variables, and some that are tied to several of those before.</summary>
    private HashSet<int> Around(int w)
    {
        const int Draws = 3;
        var neighbours = _network.Network.Neighbours;
        List<int> chosen = [.. _network.Network.Functions[w].Variables];
        HashSet<int> free = [.. chosen];
        for (var tries = _random.Next(FewestFree, MostFree + 1) - chosen.Count; tries > 0; tries--)
        {
            var from = neighbours[chosen[_random.Next(chosen.Count)]];
            if (
                from.Length > 0
                && _random.GetItems(from, Draws).MaxBy(y => free.Contains(y) ? -1 : neighbours[y].Count(free.Contains)) is var next
                && free.Add(next)
            )
                chosen.Add(next);
        }

        return free;
    }
}
