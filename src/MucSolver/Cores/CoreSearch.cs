using System.Runtime.InteropServices;
using MucWcsp.Backends;
using MucWcsp.Backends.Screen;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// Core-guided search over the layers: OLL (Morgado, Dodaro and Marques-Silva, 2014), with the refinements of RC2 (Ignatiev, Morgado and
/// Marques-Silva, 2019). It assumes that no soft literal is paid. Each core raises the lower bound by its least weight, and is replaced by
/// a count of its members that are paid. Heavy literals go first, and each stratum that can be satisfied gives a solution.
/// </summary>
internal sealed class CoreSearch : IEngine
{
    public const string Name = "core";

    // A try to shrink a core is one of many, and an exhausted count saves a whole core.
    private const int ConflictsToMinimize = 30;
    private const int ConflictsToExhaust = 1000;

    // A stratum spans a factor between these two. Narrow ones keep the residues of weights few, but a handful of weights go best together.
    private const double NarrowestStratum = 3;
    private const double WidestStratum = 8;
    private const int FewestWeightsInStratum = 6;

    private readonly TableNetwork _network;
    private readonly ScaledBounds _scaled;
    private readonly LearningSolver _solver;
    private readonly Objective _objective;
    private readonly Queue<(Literal[] Members, long Weight)> _unrelaxed = [];
    private readonly List<Literal> _assumptions = [];
    private readonly CoreJournal? _journal;
    private readonly NogoodExport? _export;
    private long _threshold = Cost.Forbidden;
    private long _reported;
    private int[]? _followed;

    public CoreSearch(TableNetwork network, IBounds bounds, long memoryBudget, long scale = 1, Nogoods? nogoods = null, int attempt = 1)
    {
        var scaled = new ScaledBounds(bounds, scale, network.Top);
        _network = network;
        (_scaled, _solver) = (scaled, new(memoryBudget, scaled.Bounds.Stop));
        var top = Math.Min(network.Top, bounds.Saved?.Top($"{Name} top {scale}", scaled.UpperBound) ?? scaled.UpperBound);
        _objective = new(_solver, network, top, scaled.Bounds.Stop);
        _export = nogoods is null ? null : new(_solver, _objective.Values, network.Sizes.Length, nogoods);
        SoftCliques.Relax(_solver, _objective, attempt);
        if (bounds.Saved is { } saved)
            (_journal = new(_objective)).Resume(saved, network, top, Replay);
        bounds.Saved?.Read($"{Name} stratum {scale}", reader => _threshold = reader.Long());
        bounds.Saved?.Follow($"{Name} stratum {scale}", writer => writer.Put(_threshold));
    }

    public bool IsExhausted => _scaled.Bounds.IsSolved;

    public long LowerBound =>
        _scaled.Unscaled(_solver.IsUnsatisfiable ? Cost.Forbidden : long.CreateSaturating(Int128.Max(0, _objective.Constant)));

    /// <summary>
    /// Beside other engines, a network with one resource is left to <see cref="PricedResource"/>, which runs this search.
    /// </summary>
    public static Entry? EnterUnlessPriced(EngineContext context) => PricedResource.Applies(context) ? null : Enter(context);

    /// <summary>Each layer of a table is encoded by itself, so setting up takes about as long as the tables times their layers.</summary>
    public static Entry? Enter(EngineContext context) =>
        new(Name, Role.Prover, _ => Start(context))
        {
            FollowsReformulations = !context.IsMostlyHard,
            SetUp = context.Passes(1) / 2 + (context.IsMostlyHard ? 0 : 4 * context.CompilingTicks),
        };

    public long Run(long ticks)
    {
        for (var until = Cost.Add(_reported, ticks); _solver.Ticks < until && !IsExhausted;)
        {
            _scaled.Bounds.Stop.ThrowIfCancellationRequested();
            Step(until - _solver.Ticks);
            _scaled.Bounds.RaiseLowerBound(LowerBound, Name);
        }

        _export?.TellRemovals();
        var used = _solver.Ticks - _reported;
        _reported = _solver.Ticks;
        return used;
    }

    /// <summary>
    /// Cost moves would turn hard tables into soft ones with many layers, so only a network of soft tables starts from them.
    /// </summary>
    private static CoreSearch Start(EngineContext context) =>
        context is { IsMostlyHard: false, Reformulations: > 0, BestSpace: var space }
            ? new(space.Network, context.Part, context.MemoryBudget, space.Scale, context.Nogoods)
            : new(context.Network, context.Part, context.MemoryBudget, nogoods: context.Nogoods);

    private void Replay(CoreStep step, List<Soft> softs)
    {
        if (step == CoreStep.Core)
            Pay(softs);
        else if (step == CoreStep.Paid)
            PayFalse(softs[0]);
        else
            CountOldestCore();
    }

    private void Step(long ticks)
    {
        Settle();
        var assumed = _objective.Softs.FindAll(soft => soft.Weight >= _threshold);
        var answer = Solve(assumed, long.MaxValue, ticks);
        if (answer == Answer.Unsatisfiable)
        {
            Pay(Minimize(CoreOf(assumed)));
            _scaled.Bounds.Statistics.Add(Counter.Mucs);
        }
        else if (answer == Answer.Satisfiable && !RelaxCores())
        {
            LowerThreshold();
        }
    }

    /// <summary>
    /// Hardens the soft literals that no better solution can pay, pays those that are false, and drops those that are done with.
    /// </summary>
    private void Settle()
    {
        var (softs, trail, upperBound) = (_objective.Softs, _solver.Trail, _scaled.UpperBound);
        _solver.Assume([]);
        _solver.Backtrack(0);
        for (var i = 0; i < softs.Count; i++)
            if (softs[i].Weight > 0 && trail.IsFalse(softs[i].Literal))
                PayFalse(softs[i]);
        foreach (var soft in softs)
        {
            soft.Stake = Cost.Add(soft.Weight, soft.Previous is { Weight: > 0 } previous ? previous.Stake : 0);
            if (soft.Stake >= (Int128)upperBound - _objective.Constant && soft.Stake > 0)
                _solver.AddClause(soft.Literal);
        }

        _journal?.NumberNewSofts();
        softs.RemoveAll(soft => soft.Weight == 0 || trail.IsTrue(soft.Literal));
        trail.Ticks += 20 * softs.Count;
        if (_scaled.Bounds.Best is not { } best || best == _followed)
            return;
        for (var x = 0; x < best.Length; x++)
            _objective.Values.Prefer(x, best[x]);
        _followed = best;
    }

    private Answer Solve(List<Soft> softs, long conflicts, long ticks = long.MaxValue)
    {
        _assumptions.Clear();
        foreach (var soft in softs)
            _assumptions.Add(soft.Literal);
        var answer = _solver.Solve(CollectionsMarshal.AsSpan(_assumptions), conflicts, ticks);
        if (answer == Answer.Satisfiable && (conflicts == long.MaxValue))
        {
            _scaled.Bounds.Offer([.. Enumerable.Range(0, _network.Sizes.Length).Select(_objective.Values.ValueOf)], Name);
            _solver.Trail.Ticks += 20 * _network.Functions.Length;
        }

        return answer;
    }

    private List<Soft> CoreOf(List<Soft> assumed)
    {
        _solver.Core.Sort();
        return _solver.Core.ConvertAll(position => assumed[position]);
    }

    /// <summary>Tries to do without each member, the lightest first, within a few conflicts.</summary>
    private List<Soft> Minimize(List<Soft> core)
    {
        List<Soft> needed = [],
            open = [.. core.OrderByDescending(soft => soft.Weight)];
        while (open.Count > 0 && needed.Count + open.Count > 1)
        {
            var candidate = open[^1];
            open.RemoveAt(open.Count - 1);
            List<Soft> rest = [.. needed, .. open];
            if (Solve(rest, ConflictsToMinimize) != Answer.Unsatisfiable)
            {
                needed.Add(candidate);
                continue;
            }

            var smaller = CoreOf(rest).ToHashSet();
            needed.RemoveAll(soft => !smaller.Contains(soft));
            open.RemoveAll(soft => !smaller.Contains(soft));
        }

        return [.. needed, .. open];
    }

    /// <summary>
    /// Its count waits until no more cores are found, which lets those be disjoint and simple (Berg and Järvisalo, 2017).
    /// </summary>
    private void Pay(List<Soft> core)
    {
        _journal?.Add(CoreStep.Core, core);
        var clause = core.ConvertAll(soft => _solver.Trail.Not(soft.Literal));
        _solver.AddClause([.. clause]);
        _export?.Tell(clause);
        if (core.Count > 1)
            _unrelaxed.Enqueue(([.. core.Select(soft => soft.Literal)], _objective.Pay(core, 1)));
    }

    private void PayFalse(Soft soft)
    {
        _journal?.Add(CoreStep.Paid, soft);
        _solver.AddClause(_solver.Trail.Not(soft.Literal));
        _objective.Pay([soft], 1);
    }

    private Soft? CountOldestCore()
    {
        _journal?.Add(CoreStep.Counted);
        var (members, weight) = _unrelaxed.Dequeue();
        return AddCount(new Totalizer(_solver, members), 1, weight, null);
    }

    private bool RelaxCores()
    {
        var hasRelaxed = _unrelaxed.Count > 0;
        while (_unrelaxed.Count > 0)
        {
            // Exhaustion: the count may have to be higher than one whatever the other literals do.
            var soft = CountOldestCore();
            while (soft is not null && Solve([soft], ConflictsToExhaust) == Answer.Unsatisfiable)
            {
                PayFalse(soft);
                soft = _objective.Softs[^1] == soft ? null : _objective.Softs[^1];
            }
        }

        return hasRelaxed;
    }

    private Soft? AddCount(Totalizer count, int most, long weight, Soft? previous)
    {
        if (most == count.Count)
            return null;
        var soft = new Soft(count.AtMost(most), weight) { Previous = previous, RevealNext = own => AddCount(count, most + 1, weight, own) };
        _objective.Softs.Add(soft);
        return soft;
    }

    private void LowerThreshold()
    {
        long[] weights =
        [
            .. _objective.Softs.Select(soft => soft.Weight).Where(weight => weight < _threshold).Distinct().OrderDescending(),
            0,
        ];
        var fewest = weights[Math.Min(weights.Length, FewestWeightsInStratum) - 1];
        _threshold = 1 + (long)Math.Clamp(fewest - 1, weights[0] / WidestStratum, weights[0] / NarrowestStratum);
    }
}
